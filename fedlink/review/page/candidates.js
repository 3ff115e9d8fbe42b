// One entity's own facts, its candidates side by side, and the evidence for the chosen one.

const MOST_COLUMNS = 12;
const COLUMN_WIDTH = 175;

const endName = (pair, iri) => (pair.source === iri ? sourceName(pair) : targetName(pair));

function verdictOf(pair) {
  if (pair.confidence === undefined) return "Given by you; this run did not weigh it.";
  if (pair.known) return "Stated by the data or by you.";
  if (pair.linked) return "Are these the same thing?";
  if (pair.confidence >= pair.within.threshold) return "Above the threshold, but a rival pair stands in its way.";
  return "Below the threshold. Are these the same thing?";
}

function subjectView(dataset, name, iri, { description, classes, facts }, note) {
  const fact = ([property, values]) => element("div", {}, element("dt.quiet", {}, property), element("dd", {}, values.join("; ")));
  const heading = [element("p.quiet", {}, dataset), element("h2", {}, name), description && element("p.about", {}, description), note];
  const all = [...(classes.length ? [["class", classes]] : []), ...facts.filter(([, values]) => values[0] !== name)];
  return element("div.card.subject", {}, element("div", {}, heading, addressView(iri)), element("dl", {}, all.map(fact)));
}

function candidatesView(entity, candidates, chosen, ownWords, { decide, show }) {
  const summaries = candidates.map((pair) => pair.within.targets.summary(otherEnd(pair, entity)));
  const mark = (at) => (candidates[at].key === chosen.key ? ".chosen" : "");
  const heads = candidates.map((pair, at) => {
    const iri = otherEnd(pair, entity);
    const button = (decision, text, title) => {
      const onclick = (event) => (event.stopPropagation(), show(pair), decide(decision, pair));
      const attributes = { title, "aria-label": `${title} ${iri}`, "aria-pressed": decisions.of(pair) === decision, onclick };
      return element(`button.${decision}`, attributes, text);
    };
    const buttons = element("span.standing", {}, button("accept", "✓", "Accept"), button("reject", "✕", "Reject"));
    return element(
      `th${mark(at)}`,
      { scope: "col", onclick: () => show(pair) },
      element("div.standing", {}, element("b", {}, score(pair)), badge(pair), buttons),
      element("h2", {}, endName(pair, iri)),
      addressView(iri),
      summaries[at].unknown && element("p.quiet", {}, "No facts were fetched."),
    );
  });
  const properties = new Map([
    ["description", summaries.map(({ description }) => (description ? [description] : []))],
    ["class", summaries.map(({ classes }) => [...classes])],
  ]);
  summaries.forEach(({ facts }, at) => {
    for (const [property, values] of facts) {
      if (!properties.has(property)) properties.set(property, summaries.map(() => []));
      properties.get(property)[at].push(...values.filter((value) => value !== summaries[at].name));
    }
  });
  const rows = [...properties]
    .filter(([, columns]) => columns.some((values) => values.length))
    .map(([property, columns]) => {
      // What all candidates share cannot tell them apart.
      const same = columns.length > 1 && new Set(columns.map(String)).size === 1;
      const shown = (value) => element("p", {}, value.includes("://") ? value : marked(value, ownWords));
      const cells = columns.map((values, at) => element(`td${mark(at)}`, {}, values.map(shown)));
      return element(same ? "tr.same" : "tr", {}, element("th", { scope: "row" }, property), cells);
    });
  const style = { minWidth: `${100 + COLUMN_WIDTH * candidates.length}px` };
  const head = element("thead", {}, element("tr", {}, element("th", {}), heads));
  return element("div.card.candidates", {}, element("table", { style }, head, element("tbody", {}, rows)));
}

// Scrolls sideways only, so that the entity's own facts stay in sight.
function revealChosen() {
  const head = document.querySelector(".candidates th.chosen");
  const box = head?.closest(".candidates");
  if (box) box.scrollLeft = head.offsetLeft + head.offsetWidth - box.clientWidth;
}

function giveView(entity, within, give) {
  const attributes = { id: "given", placeholder: "Another partner's IRI  ( i )", "aria-label": "The right IRI", autocomplete: "off" };
  const [field, note] = [element("input", attributes), element("p", { role: "alert" })];
  let doubted;
  const submit = () => {
    const { iri, error, doubt } = checkedIri(field.value, entity, within);
    if (!error && (!doubt || doubted === field.value)) return give(iri);
    note.textContent = error ?? doubt;
    if (doubt) doubted = field.value = iri;
    field.focus();
  };
  field.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && submit());
  return element("div.give", {}, field, element("button", { onclick: submit }, "Accept this IRI"), note);
}

function competitorsView(pair, entity, show) {
  const partner = otherEnd(pair, entity);
  const rivals = competitorsFor(partner, pair.within).filter((rival) => rival.key !== pair.key);
  const rows = rivals.slice(0, 20).map((rival) => {
    const iri = run.undirected ? otherEnd(rival, partner) : rival.source;
    const name = endName(rival, iri);
    const facts = textsOf(sources.summary(iri)).filter((text) => text && text !== name);
    const text = element("span", {}, name, " ", element("span.quiet", {}, facts.slice(0, 5).join(" · ") || iri));
    return element("button.rival", { onclick: () => show(rival) }, element("b", {}, score(rival)), text, badge(rival));
  });
  return rows.length ? [element("h3", {}, "Others that compete for this candidate"), card(rows)] : [];
}

// How the entity stands in the page's other targets.
function elsewhereView(pair, entity, show) {
  const rows = linksets.filter((linkset) => linkset !== pair.within).map((within) => {
    const all = candidatesOf(entity, within);
    const open = all.filter((each) => decisions.of(each) !== "reject");
    const best = all.find(isAccepted) ?? open.find((each) => each.linked) ?? open[0] ?? all[0];
    const item = best ?? { source: entity, sourceLabel: pair.sourceLabel, within };
    const text = element("span", {}, element("span.quiet", {}, within.name), " ", best && targetName(best));
    return element("button.rival", { onclick: () => show(item) }, element("b", {}, score(item)), text, badge(item));
  });
  return rows.length ? [element("h3", {}, "In the other targets"), element("div.card.elsewhere", {}, rows)] : [];
}

function heldView(pair, { decide }) {
  const reason = pair.not_applied
    ? `The run could not apply this decision, as ${pair.not_applied}.`
    : pair.within
      ? "This decision was made on another state of the table. The next run looks for its row."
      : "This page cannot tell which target this decision is about. The next run looks for it in each.";
  const end = (dataset, iri, row) => {
    const facts = Object.entries(row?.cells ?? {}).filter(([, text]) => text).map(([header, text]) => [header, [text]]);
    return subjectView(dataset, shortName(iri), iri, { classes: [], facts });
  };
  const clear = element("button", { onclick: () => decide("") }, "Clear ", element("kbd", {}, "c"));
  return [
    element("div.verdict", {}, badge(pair), element("p", {}, `${reason} It is saved until you clear it.`), clear),
    end(run.source, pair.source, pair.source_row),
    element("h3", {}, { accept: "Accepted with", reject: "Rejected with" }[pair.decision] ?? `Marked as having ${ALONE}`),
    ...(pair.target ? [end(pair.dataset ?? pair.within?.name, pair.target, pair.target_row)] : []),
  ];
}

function pairView(pair, entity, actions) {
  if (pair.held) return heldView(pair, actions);
  const { within } = pair;
  const button = (kind, text, key, pressed, onclick) =>
    element(`button.${kind}`, { "aria-pressed": pressed, onclick }, text, " ", element("kbd", {}, key));
  const verdictButton = (decision, text) =>
    pair.target && button(decision, text, decision[0], decisions.of(pair) === decision, () => actions.decide(decision));
  const verdict = element(
    "div.verdict",
    {},
    pair.target && element("b", {}, score(pair)),
    badge(pair),
    element("p.quiet", {}, pair.target && verdictOf(pair)),
    verdictButton("accept", "Accept"),
    verdictButton("reject", "Reject"),
    button("reject", `N${ALONE.slice(1)}${hasSeveral ? " here" : ""}`, "x", isAlone(entity, within), actions.markAlone),
  );
  const [own, name] = [sources.summary(entity), endName(pair, entity)];
  const all = candidatesOf(entity, within);
  const candidates = all.filter((each, at) => at < MOST_COLUMNS || each.key === pair.key);
  const heading = all.length ? counted(all.length, "candidate") : "No candidate";
  const isValue = mentions.has(entity);
  const origin = isValue ? `${run.source}, column ${columnOf(entity)}` : run.source;
  const settles = isValue && element("p.settles", {}, `One decision settles ${counted(rowsOf(entity), "row")}.`);
  const answer = element("p.answer", {}, within.answer(entity) || pair.reason);
  const parts = [verdict, answer, subjectView(origin, name, entity, own, settles), element("h3", {}, `${heading} in ${within.name}`)];
  if (all.length) parts.push(candidatesView(entity, candidates, pair, wordsOf([name, ...textsOf(own)]), actions));
  parts.push(giveView(entity, within, actions.give), ...elsewhereView(pair, entity, actions.show));
  if (!pair.target) return parts;
  const scale = element("div.scale.quiet", {}, element("span", {}, "against"), element("span", {}, "for"));
  const sides = element("div.sides", {}, element("b", {}, sourceName(pair)), element("b", {}, targetName(pair)), scale);
  const evidence = [element("h3", {}, "What the run weighed"), card(sides, evidenceView(pair))];
  return [...parts, ...(pair.evidence ? evidence : []), ...competitorsView(pair, entity, actions.show)];
}
