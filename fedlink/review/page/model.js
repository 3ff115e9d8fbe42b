// The run, unpacked from what content.py wrote. Pairs arrive most doubtful first.

const run = JSON.parse(document.getElementById("content").textContent);
const strings = run.strings;

function keyOf(source, target) {
  return run.undirected && target < source ? `${target}\n${source}` : `${source}\n${target}`;
}

const texts = (numbers) => numbers.map((number) => strings[number]);

// What is known of one dataset's entities. It is unpacked only when it is asked for.
function sideOf({ summaries, headers, rows }) {
  const byIri = (packed) => new Map(Object.entries(packed).map(([iri, value]) => [strings[iri], value]));
  const [summaryOf, rowOf] = [byIri(summaries), byIri(rows)];
  const cells = (numbers) => Object.fromEntries(numbers.map((number, at) => [headers[at], strings[number]]));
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

const [sources, targets = sources] = run.sides.map(sideOf);

const pairs = run.pairs.map(([source, target, sourceLabel, targetLabel, confidence, margin, linked, known, evidence]) => ({
  source: strings[source],
  target: strings[target],
  sourceLabel: strings[sourceLabel],
  targetLabel: strings[targetLabel],
  key: keyOf(strings[source], strings[target]),
  confidence, margin, linked, known, evidence,
}));

const pairsByKey = new Map(pairs.map((pair) => [pair.key, pair]));
const pairsBySource = new Map();
const pairsByTarget = run.undirected ? pairsBySource : new Map();
for (const pair of pairs) {
  for (const [index, entity] of [[pairsBySource, pair.source], [pairsByTarget, pair.target]]) {
    if (index.has(entity)) index.get(entity).push(pair);
    else index.set(entity, [pair]);
  }
}

const otherEnd = (pair, entity) => (pair.source === entity ? pair.target : pair.source);
const bestFirst = (some) => [...(some ?? [])].sort((one, other) => other.confidence - one.confidence);

// An unmatched entity stands for its best candidate, so that it can be decided like any pair.
const unmatched = run.unmatched
  .map(([source, label, reason]) => ({
    source: strings[source],
    sourceLabel: strings[label],
    ...bestFirst(pairsBySource.get(strings[source]))[0],
    entity: strings[source],
    reason: strings[reason],
  }))
  .sort((one, other) => (other.confidence ?? -1) - (one.confidence ?? -1));

const links = pairs.filter((pair) => pair.linked).sort((one, other) => one.margin - other.margin);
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

const binCount = run.histogram.links.length;
const binOf = (confidence) => Math.min(Math.max(Math.floor(confidence * binCount), 0), binCount - 1);
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

function filtered(items, query, bin) {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (bin !== null) items = items.filter((item) => binOf(item.confidence) === bin);
  if (!words.length) return items;
  return items.filter((item) => {
    item.searchable ??= fold([item.sourceLabel, item.targetLabel, item.source, item.target].join(" "));
    return words.every((word) => item.searchable.includes(word));
  });
}
