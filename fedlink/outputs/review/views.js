// Elements for the data. Text only ever enters as a text node, so markup in it stays text.

function element(tagAndClasses, attributes, ...children) {
  const [tag, ...classes] = tagAndClasses.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") Object.assign(node.style, value);
    else if (name === "onclick") node.addEventListener("click", value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

const count = (number) => number.toLocaleString("en");
const score = (pair) => pair.confidence?.toFixed(2) ?? "–";
const shortName = (iri) => iri.replace(/[/#]+$/, "").split(/[/#]/).pop();
const sourceName = (pair) => pair.sourceLabel || shortName(pair.source);
const targetName = (pair) => pair.targetLabel || shortName(pair.target);
const card = (...children) => element("div.card", {}, ...children);

function badge(pair) {
  const decision = decisions.of(pair);
  if (decision) return element(`span.badge.${decision}`, {}, decision === "accept" ? "✓ accepted" : "✕ rejected");
  if (pair.linked) return element("span.badge.linked", {}, pair.known ? "known" : "linked");
  return element("span.badge", {}, pair.target ? "not linked" : "no candidate");
}

function rowView(item, attributes) {
  const second = item.target ? targetName(item) : item.reason;
  const names = element("div", {}, element("p", {}, sourceName(item)), element("p.quiet", {}, second));
  return element("div.row", { role: "option", ...attributes }, element("b", {}, score(item)), names, badge(item));
}

function histogramView(chosenBin, choose) {
  const { links, others } = run.histogram;
  const tallest = Math.log1p(Math.max(1, ...links, ...others));
  const bar = (kind, size) => size && element(`i.${kind}`, { style: { height: `${(100 * Math.log1p(size)) / tallest}%` } });
  const bins = links.map((linked, bin) => {
    const title = `${bandName(bin)}: ${count(linked)} linked, ${count(others[bin])} not linked`;
    const attributes = { title, tabindex: -1, "aria-pressed": bin === chosenBin, onclick: () => choose(bin) };
    return element("button.bin", attributes, bar("", others[bin]), bar("linked", linked));
  });
  const label = element("span", {}, `threshold ${+run.threshold.toFixed(3)}`);
  const place = { id: "threshold", style: { left: `${100 * run.threshold}%` } };
  return [...bins, element(run.threshold > 0.7 ? "div.high" : "div", place, label)];
}

const bandName = (bin) => `${(bin / binCount).toFixed(2)}–${((bin + 1) / binCount).toFixed(2)}`;

function entityView(dataset, name, iri) {
  const address = /^https?:\/\/(?![^/]*\.invalid\/)/i.test(iri)
    ? element("a", { href: iri, target: "_blank", rel: "noopener noreferrer" }, iri)
    : element("span.iri", {}, iri);
  return element("div", {}, element("p.quiet", {}, dataset), element("h2", {}, name), address);
}

// One side's values, with the words that the other side has too marked.
function valuesView(path, values, otherValues) {
  const split = (text) => text.split(/([\p{L}\p{M}\p{N}]+)/u);
  const theirs = new Set(otherValues.flatMap((value) => split(fold(value))));
  const marked = (value) =>
    split(value).map((piece, at) => (at % 2 && theirs.has(fold(piece)) ? element("mark", {}, piece) : piece));
  const lines = values.map((value) => element("p", {}, marked(value)));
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

function verdictOf(pair) {
  if (pair.confidence === undefined) return "Decided earlier; not among this page's pairs.";
  if (pair.known) return "Stated by the data or by you.";
  if (pair.linked) return "Are these the same thing?";
  if (pair.confidence >= run.threshold) return "Not linked, though above the threshold: see the other candidates.";
  return "Below the threshold. Are these the same thing?";
}

function rivalsView(heading, rivals, entity, pair, show) {
  if (rivals.length < 2) return [];
  const rows = rivals.slice(0, 20).map((rival) => {
    const [name, iri] = rival.source === entity ? [targetName(rival), rival.target] : [sourceName(rival), rival.source];
    const attributes = { "aria-current": rival.key === pair.key, onclick: () => show(rival) };
    const text = element("span", {}, name, " ", element("span.quiet", {}, iri));
    return element("button.rival", attributes, element("b", {}, score(rival)), text, badge(rival));
  });
  return [element("h3", {}, heading), card(rows)];
}

function pairView(pair, { decide, show }) {
  const source = entityView(run.source, sourceName(pair), pair.source);
  if (!pair.target) {
    return [element("h3", {}, "No candidate"), card(element("div.note", {}, source), element("p.note", {}, pair.reason))];
  }
  const button = (decision, text) => {
    const attributes = { "aria-pressed": decisions.of(pair) === decision, onclick: () => decide(decision) };
    return element(`button.${decision}`, attributes, text, " ", element("kbd", {}, decision[0]));
  };
  const verdict = [element("b", {}, score(pair)), badge(pair), element("p.quiet", {}, pair.reason ?? verdictOf(pair))];
  const scale = element("div.scale.quiet", {}, element("span", {}, "against"), element("span", {}, "for"));
  const sides = element("div.sides", {}, source, entityView(run.target, targetName(pair), pair.target), scale);
  return [
    element("div.verdict", {}, verdict, button("accept", "Accept"), button("reject", "Reject")),
    card(sides, evidenceView(pair)),
    ...rivalsView("Candidates of this source", bestFirst(pairsBySource.get(pair.source)), pair.source, pair, show),
    ...rivalsView("Sources that compete for this target", bestFirst(pairsByTarget.get(pair.target)), pair.target, pair, show),
  ];
}

function tableView(heading, header, rows) {
  if (!rows.length) return [];
  const row = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  return [element("h3", {}, heading), card(element("table", {}, row("th", header), rows.map((cells) => row("td", cells))))];
}

function learntView() {
  const share = (value) => [element("meter", { value }), `${Math.round(100 * value)}%`];
  const properties = run.properties.map(([source, target, how, agreement]) => [source, target, how, share(agreement)]);
  return [
    ...tableView("Property pairs", [run.source, run.target, "Compared as", "Agreement among likely links"], properties),
    ...tableView("Keys", ["Used to find candidates"], run.keys.map((key) => [key])),
    ...tableView("Notices", ["From the run"], run.notices.map((notice) => [notice])),
    ...tableView("Settings", ["Name", "Value"], Object.entries(run.settings)),
  ];
}
