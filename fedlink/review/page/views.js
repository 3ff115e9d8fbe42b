// Elements for the data. Text only ever enters as a text node, so markup in it stays text.

function element(tagAndClasses, attributes, ...children) {
  const [tag, ...classes] = tagAndClasses.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") Object.assign(node.style, value);
    else if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter(Boolean));
  return node;
}

const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const score = (pair) => pair.confidence?.toFixed(2) ?? "–";
const shortName = (iri) => unescaped(iri.replace(/[/#]+$/, "").split(/[/#]/).pop());
const savedName = (row) => row && Object.values(row.cells).filter(Boolean).join(", ");
const nameOf = (side, iri, label, row) => label || savedName(row) || side?.summary(iri).name || shortName(iri);
const sourceName = (pair) => nameOf(sources, pair.source, pair.sourceLabel, pair.held && pair.source_row);
const targetName = (pair) => nameOf(pair.within?.targets, pair.target, pair.targetLabel, pair.held && pair.target_row);
const ALONE = run.undirected ? "no duplicate" : "no partner";
const card = (...children) => element("div.card", {}, ...children);

function badge(pair) {
  const decision = decisions.of(pair);
  if (pair.held) return element("span.badge", {}, decision ? "not applied" : "cleared");
  if (decision === "accept") return element("span.badge.accept", {}, "✓ accepted");
  const ends = run.undirected ? [pair.source, pair.target] : [pair.source];
  if (ends.some((end) => isAlone(end, pair.within))) return element("span.badge.reject", {}, ALONE);
  if (decision === "reject") return element("span.badge.reject", {}, "✕ rejected");
  if (pair.linked) return element("span.badge.linked", {}, pair.known ? "known" : "linked");
  return element("span.badge", {}, pair.target ? "not linked" : "no candidate");
}

function rowView(item, attributes) {
  // An unmatched entity stands for whichever partner it was given.
  const given = item.entity && candidatesOf(item.entity, item.within).find((pair) => decisions.of(pair) === "accept");
  const pair = given ?? item;
  const about = pair.target && [targetName(pair), pair.within?.targets.summary(pair.target).description].filter(Boolean).join(" · ");
  const second = about || (item.reason ?? ALONE);
  const line = (kind, text, note) => element("div.line", {}, element(kind, {}, text), note && element("span.quiet", {}, note));
  const mention = mentions.has(item.source) && `${counted(rowsOf(item.source), "row")} · ${columnOf(item.source)}`;
  const names = element("div", {}, line("p", sourceName(item), mention), line("p.quiet", second, hasSeveral && item.within?.name));
  return element("div.row", { role: "option", ...attributes }, element("b", {}, score(item)), names, badge(pair));
}

function histogramView(chosenBin, choose) {
  const [links, others] = [barsOf("links"), barsOf("others")];
  const tallest = Math.log1p(Math.max(1, ...links, ...others));
  const bar = (kind, size) => size && element(`i.${kind}`, { style: { height: `${(100 * Math.log1p(size)) / tallest}%` } });
  const bins = links.map((linked, bin) => {
    const title = `${bandName(bin)}: ${count(linked)} linked, ${count(others[bin])} not linked`;
    const attributes = { title, tabindex: -1, "aria-pressed": bin === chosenBin, onclick: () => choose(bin) };
    return element("button.bin", attributes, bar("", others[bin]), bar("linked", linked));
  });
  const [threshold, ...different] = new Set(chosenLinksets().map((linkset) => linkset.threshold));
  if (different.length) return bins;
  const label = element("span", {}, `threshold ${+threshold.toFixed(3)}`);
  const place = { id: "threshold", style: { left: `${100 * threshold}%` } };
  return [...bins, element(threshold > 0.7 ? "div.high" : "div", place, label)];
}

const bandName = (bin) => `${(bin / binCount).toFixed(2)}–${((bin + 1) / binCount).toFixed(2)}`;

function addressView(iri) {
  return /^https?:\/\/(?![^/]*\.invalid\/)/i.test(iri)
    ? element("a.iri", { href: iri, target: "_blank", rel: "noopener noreferrer" }, iri)
    : element("span.iri.quiet", {}, iri);
}

const pieces = (text) => text.split(/([\p{L}\p{M}\p{N}]+)/u);
const wordsOf = (values) => new Set(values.flatMap((value) => pieces(fold(value))));
const marked = (value, words) =>
  pieces(value).map((piece, at) => (at % 2 && words.has(fold(piece)) ? element("mark", {}, piece) : piece));

// One side's values, with the words that the other side has too marked.
function valuesView(path, values, otherValues) {
  const theirs = wordsOf(otherValues);
  const lines = values.map((value) => element("p", {}, marked(value, theirs)));
  return element("div.values", {}, element("p.quiet", {}, path), lines);
}

function evidenceView(pair) {
  // What a reviewer can check comes first: rows with values on both sides, then on one, the weightiest on top.
  const sides = (part) => Math.sign(part.sourceValues.length) + Math.sign(part.targetValues.length);
  const parts = evidenceOf(pair)
    .filter((part) => part.weight || sides(part))
    .sort((one, other) => sides(other) - sides(one) || Math.abs(other.weight) - Math.abs(one.weight));
  if (!parts.length) return element("p.note.quiet", {}, "The run recorded no evidence for this pair.");
  const heaviest = Math.max(...parts.map((part) => Math.abs(part.weight))) || 1;
  return parts.map(({ weight, sourcePath, targetPath, sourceValues, targetValues }) => {
    const bar = element("i", { style: { width: `${(100 * Math.abs(weight)) / heaviest}%` } });
    const figure = element("span", {}, (weight < 0 ? "−" : "+") + Math.abs(weight).toFixed(2));
    return element(
      "div.evidence",
      {},
      valuesView(sourcePath, sourceValues, targetValues),
      valuesView(targetPath, targetValues, sourceValues),
      element(weight < 0 ? "div.weight.against" : "div.weight", {}, bar, figure),
    );
  });
}

function tableView(heading, header, rows) {
  if (!rows.length) return [];
  const row = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  return [element("h3", {}, heading), card(element("table", {}, row("th", header), rows.map((cells) => row("td", cells))))];
}

function learntView(linkset) {
  const share = (value) => [element("meter", { value }), `${Math.round(100 * value)}%`];
  const properties = linkset.properties.map(([source, target, how, agreement]) => [source, target, how, share(agreement)]);
  return [
    ...(hasSeveral ? [element("h2.target", {}, linkset.name)] : []),
    ...tableView("Property pairs", [run.source, linkset.name, "Compared as", "Agreement among likely links"], properties),
    ...tableView("Keys", ["Used to find candidates"], linkset.keys.map((key) => [key])),
    ...tableView("Notices", ["From the run"], linkset.notices.map((notice) => [notice])),
    ...tableView("Settings", ["Name", "Value"], Object.entries(linkset.settings)),
  ];
}

// The heading's line of counts.
function summaryText() {
  const ofLinkset = ({ name, counts, partnerRate }) =>
    hasSeveral
      ? [`${counted(counts.links, "link")} to ${name}`]
      : [
          counted(counts.links, "link"),
          `${count(counts.unmatched)} unmatched`,
          ...(partnerRate === null ? [] : [`about ${Math.round(100 * partnerRate)}% have a partner`]),
        ];
  return [
    isByValue ? `${counted(run.entities, "value")} of ${run.columns.join(", ")}` : `${count(run.entities)} entities`,
    ...linksets.flatMap(ofLinkset),
    `fedlink ${run.version}`,
    run.created.replace("T", " ").replace(/:\d\dZ/, " UTC"),
  ].join(" · ");
}
