// The runs, unpacked from what content.py wrote. Pairs arrive most doubtful first.

const run = JSON.parse(document.getElementById("content").textContent);
const strings = run.strings;
const hasSeveral = run.linksets.length > 1;

// With several targets, each decision is about one of them: the linkset that it is `within`.
function keyOf(source, target, within) {
  const ends = run.undirected && target < source ? `${target}\n${source}` : `${source}\n${target}`;
  return hasSeveral ? `${ends}\n${within?.name ?? ""}` : ends;
}

const texts = (numbers) => numbers.map((number) => strings[number]);
const byIri = (packed) => new Map(Object.entries(packed).map(([iri, value]) => [strings[iri], value]));

function addTo(index, key, item) {
  if (index.has(key)) index.get(key).push(item);
  else index.set(key, [item]);
}

// What is known of one dataset's entities. It is unpacked only when it is asked for.
function sideOf({ summaries, headers, rows }) {
  const [summaryOf, rowOf] = [byIri(summaries), byIri(rows)];
  const cells = ([own, ...numbers]) => Object.fromEntries(numbers.map((number, at) => [headers[own][at], strings[number]]));
  return {
    summary(iri) {
      if (!summaryOf.has(iri)) return { classes: [], facts: [], unknown: true };
      const [name, description, classes, facts] = summaryOf.get(iri);
      const named = facts.map(texts).map(([property, ...values]) => [property, values]);
      return { name: strings[name], description: strings[description], classes: texts(classes), facts: named };
    },
    row(iri) {
      const [own, namesakes] = rowOf.get(iri) ?? [];
      return own && { cells: cells(own), ...(namesakes && { namesakes: namesakes.map(cells) }) };
    },
  };
}

const textsOf = (summary) => [summary.description ?? "", ...summary.classes, ...summary.facts.flatMap(([, values]) => values)];

const sources = sideOf(run.side);

// Where columns were linked, an entity is one of their values, and stands for the rows that name it.
const isByValue = run.columns.length > 0;
const mentions = byIri(run.mentions);
const columnOf = (entity) => strings[mentions.get(entity)?.[0]];
const rowsOf = (entity) => mentions.get(entity)?.[1] ?? 1;

// One for each target.
const linksets = run.linksets.map((linkset) => {
  const [bySource, answers] = [new Map(), byIri(linkset.answers)];
  return {
    ...linkset,
    targets: linkset.side ? sideOf(linkset.side) : sources,
    bySource,
    byTarget: run.undirected ? bySource : new Map(),
    answer: (entity) => texts(answers.get(entity) ?? []).join(""),
  };
});
const linksetCalled = (name) => (hasSeveral ? linksets.find((linkset) => linkset.name === name) : linksets[0]);

const pairs = run.pairs.map(([place, source, target, sourceLabel, targetLabel, confidence, margin, linked, known, evidence]) => ({
  within: linksets[place],
  source: strings[source],
  target: strings[target],
  sourceLabel: strings[sourceLabel],
  targetLabel: strings[targetLabel],
  key: keyOf(strings[source], strings[target], linksets[place]),
  confidence, margin, linked, known, evidence,
}));

const pairsByKey = new Map(pairs.map((pair) => [pair.key, pair]));
for (const pair of pairs) {
  addTo(pair.within.bySource, pair.source, pair);
  addTo(pair.within.byTarget, pair.target, pair);
}

const otherEnd = (pair, entity) => (pair.source === entity ? pair.target : pair.source);
const bestFirst = (some) => [...(some ?? [])].sort((one, other) => other.confidence - one.confidence);

// Sorts by a share, such as the margin. Where that is about equal, the value with more rows comes first.
function sortedBy(items, share) {
  const level = (item) => Math.round(share(item) * run.levelsOfDoubt);
  return items.sort((one, other) => level(one) - level(other) || rowsOf(other.source) - rowsOf(one.source) || share(one) - share(other));
}

// An unmatched entity stands for its best candidate, so that it can be decided like any pair.
const unmatched = sortedBy(
  linksets.flatMap((within) =>
    within.unmatched.map(([source, label, reason]) => ({
      within,
      source: strings[source],
      sourceLabel: strings[label],
      ...bestFirst(within.bySource.get(strings[source]))[0],
      entity: strings[source],
      reason: strings[reason],
    })),
  ),
  (item) => -(item.confidence ?? -1),
);

const links = sortedBy(pairs.filter((pair) => pair.linked), (pair) => pair.margin);
const doubtful = pairs.filter((pair) => pair.margin < run.doubtfulMargin);

function evidenceOf(pair) {
  return (pair.evidence ?? []).map(([weight, sourcePath, targetPath, sourceValues, targetValues]) => ({
    weight,
    sourcePath: strings[sourcePath],
    targetPath: strings[targetPath],
    sourceValues: texts(sourceValues),
    targetValues: texts(targetValues),
  }));
}

const binCount = linksets[0].histogram.links[0][1].length;
const binOf = (confidence) => Math.min(Math.max(Math.floor(confidence * binCount), 0), binCount - 1);
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
