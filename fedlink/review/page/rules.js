// What follows from a decision, and which IRIs may be given by hand.

const aloneOf = (entity, within) => ({ source: entity, within, key: keyOf(entity, "", within) });
const isAlone = (entity, within) => Boolean(entity) && decisions.of(aloneOf(entity, within)) === NO_PARTNER;
const isAccepted = (pair) => decisions.of(pair) === "accept";

// An entity's pairs in one target, at one end: those that the run weighed, best first, then those given by hand.
function pairsAt(entity, within, end, weighed) {
  const isOwn = (pair) => !pair.held && pair.within.name === within.name && (run.undirected || pair[end] === entity);
  return [...bestFirst(weighed.get(entity)), ...decisions.givenFor(entity).filter(isOwn)];
}

const candidatesOf = (entity, within) => pairsAt(entity, within, "source", within.bySource);
const competitorsFor = (entity, within) => pairsAt(entity, within, "target", within.byTarget);

function isDecided(item) {
  const entity = item.entity ?? item.source;
  const hasPartner = () => item.entity && candidatesOf(entity, item.within).some(isAccepted);
  return Boolean(decisions.of(item) || isAlone(entity, item.within) || hasPartner());
}

// The other sources that claim a target that should have only one. Each linked column may name it once.
function claimantsOf(pair) {
  if (!pair.within.cardinality.startsWith("1")) return [];
  const isClaimant = (other) => other.key !== pair.key && columnOf(other.source) === columnOf(pair.source);
  return competitorsFor(pair.target, pair.within).filter(isClaimant);
}

const sharersOf = (pair) => claimantsOf(pair).filter(isAccepted);

function rivalsOf(pair) {
  const own = pair.within.cardinality.endsWith("1") ? candidatesOf(pair.source, pair.within) : [];
  // A table may hold one thing twice. The run then links both rows, or the reviewer accepts both.
  const isRepeat = (other) => isAccepted(other) || (other.linked && pair.linked);
  const others = claimantsOf(pair).filter((other) => !isRepeat(other));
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
    const accepted = candidatesOf(pair.source, pair.within).filter(isAccepted);
    return [[pair, decision], ...each([...accepted, ...freedBy(accepted)], "")];
  }
  if (decision !== "accept") return [[pair, decision], ...each(freedBy([pair]), "")];
  const rivals = rivalsOf(pair);
  const freed = freedBy(rivals.filter(isAccepted)).filter((other) => other.source !== pair.source);
  const alone = (run.undirected ? [pair.source, pair.target] : [pair.source]).map((end) => aloneOf(end, pair.within));
  return [[pair, decision], ...each(rivals, "reject"), ...each([...freed, ...alone], "")];
}

const SCHEMES = /^(https?:\/\/[^/?#@]+[/#?].|ftp:\/\/.|(urn|info|ark|tag|doi|mailto):.)/i;
const namespaceOf = (iri) => iri.replace(/[^/#:]*$/, "");
const siteOf = (iri) => iri.match(/^https?:\/\/(?:www\.)?([^/]*)/i)?.[1].toLowerCase();

function namespacesOf(within) {
  const namespaces = new Map();
  for (const { target } of pairs.filter((pair) => pair.within === within)) {
    namespaces.set(namespaceOf(target), (namespaces.get(namespaceOf(target)) ?? 0) + 1);
  }
  return { namespaces, usualNamespace: [...namespaces].sort((one, other) => other[1] - one[1])[0]?.[0] };
}

// An {iri} that is fine, an {error}, or an {iri} with a `doubt` that the reviewer must confirm.
function checkedIri(typed, entity, within) {
  const { namespaces, usualNamespace } = namespacesOf(within);
  const iri = typed.trim().replace(/^<(.*)>$/, "$1");
  if (!iri) return { error: "Type or paste the partner's IRI." };
  if (/[\s<>"{}|^`\\\p{C}]/u.test(iri)) return { error: 'An IRI holds no spaces, and none of < > " { } | ^ ` \\.' };
  if (iri === entity) return { error: "That is this entity itself." };
  if (namespaces.has(namespaceOf(iri)) && iri !== namespaceOf(iri)) return { iri };
  // A bare id, or the address of the entity's web page, as a browser shows it.
  const id = iri.replace(/[?#].*|\/$/, "").split("/").pop();
  const isPage = siteOf(iri) && siteOf(iri) === siteOf(usualNamespace ?? "") && !iri.startsWith(usualNamespace);
  if (usualNamespace && id && (isPage || !/[/:]/.test(iri))) {
    return { iri: usualNamespace + id, doubt: `IRIs of ${within.name} start with ${usualNamespace}. Press Enter if this is the one.` };
  }
  if (!SCHEMES.test(iri) || namespaces.has(iri)) {
    return { error: `That is not an entity's IRI. One looks like ${within.byTarget.keys().next().value ?? "https://example.org/id/7"}.` };
  }
  if (!usualNamespace || iri.startsWith(usualNamespace)) return { iri };
  return { iri, doubt: `IRIs of ${within.name} start with ${usualNamespace}. Press Enter again to use this one anyway.` };
}
