// What narrows the lists: words to search for, a band of confidence, a linked column, a target.

const NO_FILTER = { query: "", bin: null, column: null, within: null };
const filter = { ...NO_FILTER };
const isFiltered = () => Object.keys(NO_FILTER).some((name) => filter[name] !== NO_FILTER[name]);

function unescaped(iri) {
  try {
    return decodeURIComponent(iri);
  } catch {
    return iri;
  }
}

// All that the page knows of both ends: every column of a row, and every fact of a candidate.
function searchableText(item) {
  const factsOf = (side, iri) => (side ? textsOf(side.summary(iri)) : []);
  const end = (side, iri, label, row) =>
    iri ? [label, iri, unescaped(iri), ...factsOf(side, iri), ...Object.values(row?.cells ?? {})] : [];
  const compared = evidenceOf(item).flatMap((part) => [...part.sourceValues, ...part.targetValues]);
  const all = [
    ...end(sources, item.source, item.sourceLabel, item.source_row),
    ...end(item.within?.targets, item.target, item.targetLabel, item.target_row),
    ...compared,
  ];
  return fold([...new Set(all)].join("\n"));
}

function filtered(items) {
  if (!isFiltered()) return items;
  const words = fold(filter.query).split(/\s+/).filter(Boolean);
  return items.filter(
    (item) =>
      (filter.bin === null || binOf(item.confidence) === filter.bin) &&
      (filter.column === null || columnOf(item.source) === filter.column) &&
      (filter.within === null || item.within === filter.within) &&
      words.every((word) => (item.searchable ??= searchableText(item)).includes(word)),
  );
}

const chosenLinksets = () => (filter.within ? [filter.within] : linksets);

// The sizes of the histogram's bars, of the `kind` links or others, for the chosen column and target.
function barsOf(kind) {
  const chosen = chosenLinksets()
    .flatMap((linkset) => linkset.histogram[kind])
    .filter(([column]) => filter.column === null || column === filter.column);
  return Array.from({ length: binCount }, (_, bin) => chosen.reduce((sum, [, sizes]) => sum + sizes[bin], 0));
}
