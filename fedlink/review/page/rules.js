// What follows from a decision, and which IRIs may be given by hand.

const aloneOf = (entity) => ({ source: entity, key: keyOf(entity, "") });
const isAlone = (entity) => Boolean(entity) && decisions.of(aloneOf(entity)) === NO_PARTNER;
const isAccepted = (pair) => decisions.of(pair) === "accept";

// The pairs of an entity at one end: those that the run weighed, best first, then those given by hand.
function pairsAt(entity, end, weighed) {
  const touches = (entry) => entry[end] === entity || (run.undirected && entry.target === entity);
  const given = [...decisions.entries.values()]
    .filter((entry) => touches(entry) && entry.decision && entry.target && !pairsByKey.has(entry.key))
    .map((entry) => decisions.pairOf(entry));
  return [...bestFirst(weighed.get(entity)), ...given.filter((pair) => !pair.held)];
}

const candidatesOf = (entity) => pairsAt(entity, "source", pairsBySource);
const competitorsFor = (entity) => pairsAt(entity, "target", pairsByTarget);

function isDecided(item) {
  const entity = item.entity ?? item.source;
  return Boolean(decisions.of(item) || isAlone(entity) || (item.entity && candidatesOf(entity).some(isAccepted)));
}

// The other sources that were accepted for a target that should have only one.
function sharersOf(pair) {
  if (!run.cardinality.startsWith("1")) return [];
  return competitorsFor(pair.target).filter((other) => other.key !== pair.key && isAccepted(other));
}

function rivalsOf(pair) {
  const own = run.cardinality.endsWith("1") ? candidatesOf(pair.source) : [];
  // A table may hold one thing twice. The run then links both rows, or the reviewer accepts both.
  const isRepeat = (other) => isAccepted(other) || (other.linked && pair.linked);
  const others = run.cardinality.startsWith("1") ? competitorsFor(pair.target).filter((other) => !isRepeat(other)) : [];
  return [...own, ...others].filter((other) => other.key !== pair.key && decisions.of(other) !== "reject");
}

// A decision and its consequences, as [pair, decision].
function changesFor(pair, decision) {
  const each = (some, made) => some.map((other) => [other, made]);
  // The rivals that an acceptance rejected are free again once it is taken back.
  const freedBy = (lost) => {
    const keys = new Set(lost.map((other) => other.key));
    const freed = decisions.made.filter((entry) => keys.has(entry.because) && entry.key !== pair.key);
    return freed.map((entry) => decisions.pairOf(entry));
  };
  if (decision === NO_PARTNER) {
    const accepted = candidatesOf(pair.source).filter(isAccepted);
    return [[pair, decision], ...each([...accepted, ...freedBy(accepted)], "")];
  }
  if (decision !== "accept") return [[pair, decision], ...each(freedBy([pair]), "")];
  const rivals = rivalsOf(pair);
  const freed = freedBy(rivals.filter(isAccepted)).filter((other) => other.source !== pair.source);
  const alone = (run.undirected ? [pair.source, pair.target] : [pair.source]).map(aloneOf);
  return [[pair, decision], ...each(rivals, "reject"), ...each([...freed, ...alone], "")];
}

const SCHEMES = /^(https?:\/\/[^/?#@]+[/#?].|ftp:\/\/.|(urn|info|ark|tag|doi|mailto):.)/i;
const namespaceOf = (iri) => iri.replace(/[^/#:]*$/, "");
const siteOf = (iri) => iri.match(/^https?:\/\/(?:www\.)?([^/]*)/i)?.[1].toLowerCase();
const namespaces = new Map();
for (const { target } of pairs) namespaces.set(namespaceOf(target), (namespaces.get(namespaceOf(target)) ?? 0) + 1);
const usualNamespace = [...namespaces].sort((one, other) => other[1] - one[1])[0]?.[0];

// An {iri} that is fine, an {error}, or an {iri} with a `doubt` that the reviewer must confirm.
function checkedIri(typed, entity) {
  const iri = typed.trim().replace(/^<(.*)>$/, "$1");
  if (!iri) return { error: "Type or paste the partner's IRI." };
  if (/[\s<>"{}|^`\\\p{C}]/u.test(iri)) return { error: 'An IRI holds no spaces, and none of < > " { } | ^ ` \\.' };
  if (iri === entity) return { error: "That is this entity itself." };
  if (namespaces.has(namespaceOf(iri)) && iri !== namespaceOf(iri)) return { iri };
  // A bare id, or the address of the entity's web page, as a browser shows it.
  const id = iri.replace(/[?#].*|\/$/, "").split("/").pop();
  const isPage = siteOf(iri) && siteOf(iri) === siteOf(usualNamespace ?? "") && !iri.startsWith(usualNamespace);
  if (usualNamespace && id && (isPage || !/[/:]/.test(iri))) {
    return { iri: usualNamespace + id, doubt: `IRIs of ${run.target} start with ${usualNamespace}. Press Enter if this is the one.` };
  }
  if (!SCHEMES.test(iri) || namespaces.has(iri)) {
    return { error: `That is not an entity's IRI. One looks like ${pairs[0]?.target ?? "https://example.org/id/7"}.` };
  }
  if (!usualNamespace || iri.startsWith(usualNamespace)) return { iri };
  return { iri, doubt: `IRIs of ${run.target} start with ${usualNamespace}. Press Enter again to use this one anyway.` };
}
