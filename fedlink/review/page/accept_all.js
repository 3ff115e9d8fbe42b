// Accepting all that the list shows, but for what needs the reviewer's own eye.

// The pairs that cannot be accepted along with this one. Two links of the run are no rivals unless it says so.
function contendersOf(pair) {
  const ends = run.undirected ? [pair.source, pair.target] : [pair.source];
  const own = ends.flatMap((end) => candidatesOf(end, pair.within));
  const unlinked = [...own, ...claimantsOf(pair)].filter((other) => !(other.linked && pair.linked));
  return [...unlinked, ...rivalsOf(pair)].filter((other) => other.key !== pair.key && decisions.of(other) !== "reject");
}

// Sorts the items into the `pairs` to accept and those that are left: `decided`, `contested` or `empty`.
function acceptableAmong(items) {
  const shown = new Set(items.map((item) => item.key));
  const plan = { pairs: [], decided: 0, contested: 0, empty: 0 };
  for (const item of items) {
    const ends = run.undirected ? [item.source, item.target] : [item.source];
    if (item.held || decisions.of(item) || ends.some((end) => isAlone(end, item.within))) {
      plan.decided += 1;
    } else if (!item.target) {
      plan.empty += 1;
    } else {
      const contenders = contendersOf(item);
      // An unmatched entity's row stands for all its candidates, though it shows only the best.
      const isInView = (other) => shown.has(other.key) || Boolean(item.entity);
      const isNoWorse = (other) => other.linked || (!item.linked && other.confidence >= item.confidence / 2);
      if (contenders.some(isAccepted)) plan.decided += 1;
      else if (contenders.some((other) => isInView(other) && isNoWorse(other))) plan.contested += 1;
      else plan.pairs.push(pairsByKey.get(item.key));
    }
  }
  return plan;
}

function acceptAllView({ pairs, decided, contested, empty }, shown) {
  const unlinked = pairs.filter((pair) => !pair.linked).length;
  const rows = [...new Set(pairs.map((pair) => pair.source))].reduce((sum, entity) => sum + rowsOf(entity), 0);
  const left = [
    decided && `${count(decided)} that your own decisions settle`,
    contested && `${count(contested)} with a rival that is about as likely, or likelier`,
    empty && `${count(empty)} without a candidate`,
  ].filter(Boolean);
  const which = pairs.length === shown ? `all ${count(shown)}` : `${count(pairs.length)} of the ${count(shown)}`;
  const accept = () => (byId("confirm").close(), acceptAll(pairs));
  return [
    element("h2", {}, pairs.length ? `Accept ${which} in this list?` : "Nothing in this list can be accepted at once."),
    isByValue && pairs.length && element("p", {}, `Their values are named ${counted(rows, "time")} in your sheet.`),
    pairs.some((pair) => rivalsOf(pair).length) && element("p", {}, "Their rivals are rejected, as when you accept a single pair."),
    unlinked && element("p.caution", {}, `The run did not link ${count(unlinked)} of them.`),
    left.length && [element("p", {}, "These stay as they are:"), element("ul", {}, left.map((text) => element("li", {}, text)))],
    element(
      "div.choices",
      {},
      element("button", { autofocus: "", onclick: () => byId("confirm").close() }, pairs.length ? "Cancel" : "Close"),
      pairs.length && element("button.primary", { onclick: accept }, `Accept ${counted(pairs.length, "pair")}`),
    ),
  ];
}

function offerToAcceptAll() {
  const view = acceptAllView(acceptableAmong(state.items), state.items.length);
  byId("confirm").replaceChildren(element("div", {}, view));
  byId("confirm").showModal();
}

function acceptAll(pairs) {
  const rivals = decisions.acceptAll(pairs, rivalsOf);
  const rejected = rivals ? `, and rejected ${counted(rivals, "rival pair")}` : "";
  tell(`Accepted ${counted(pairs.length, "pair")}${rejected}. Press u to undo it all.`, { Undo: undo });
  draw();
}
