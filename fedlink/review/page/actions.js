// The reviewer's verdicts on what is selected, and where the selection goes after each.

function described(pair) {
  const where = hasSeveral && pair.within ? ` in ${pair.within.name}` : "";
  const rows = mentions.has(pair.source) ? ` (${counted(rowsOf(pair.source), "row")})` : "";
  return `${sourceName(pair)}${rows} – ${pair.target ? targetName(pair) : ALONE}${where}`;
}

// Moves on from a row that has just been decided, past those that were decided with it.
function moveOn(changes) {
  const keys = new Set(changes.map(([pair]) => pair.key));
  const open = (item) => !keys.has(item.key) && !isAlone(item.entity ?? item.source, item.within);
  const next = state.items.findIndex((item, index) => index > state.index && open(item));
  return next < 0 ? draw() : select(next);
}

function decide(decision, pair = current()) {
  if (!pair || (decision && (pair.held || !pair.target))) return;
  // With no decision of its own, a pair is cleared of what was said of its entity.
  if (!decision && !pair.held && !decisions.of(pair)) pair = aloneOf(subject(), pair.within);
  const changes = changesFor(pair, decision);
  decisions.change(pair, changes);
  const rivals = changes.filter(([other, made]) => other !== pair && made === "reject").length;
  const shared = decision === "accept" && sharersOf(pair).map(sourceName).join(", ");
  tell(
    `${{ accept: "Accepted", reject: "Rejected", "": "Cleared" }[decision]}: ${described(pair)}.` +
      (rivals ? ` Rejected ${counted(rivals, "rival pair")}; u undoes it all.` : "") +
      (shared ? ` You also accepted this partner for ${shared}.` : ""),
  );
  if (decision && pair.key === state.items[state.index]?.key) moveOn(changes);
  else draw();
}

function markAlone() {
  if (!current() || current().held) return;
  const alone = aloneOf(subject(), current().within);
  if (isAlone(alone.source, alone.within)) return decide("", alone);
  const changes = changesFor(alone, NO_PARTNER);
  decisions.change(alone, changes);
  tell(`Marked: ${described(alone)}.`);
  moveOn(changes);
}

function give(iri) {
  const pair = decisions.pairOf({ source: subject(), target: iri, dataset: current().within.name });
  decide("accept", pair);
  if (pair.confidence === undefined) {
    show(pair);
    tell(`${byId("message").textContent} The next run checks that it exists.`);
  }
}

function undo() {
  const pair = decisions.undo();
  if (!pair) return tell("Nothing to undo.");
  if (Array.isArray(pair)) {
    tell(`Undone: ${counted(pair.length, "pair")} that you accepted at once.`);
    return draw();
  }
  tell(`Undone: ${described(pair)}.`);
  const at = (fits) => state.items.findIndex(fits);
  const own = at((item) => item.key === pair.key);
  const index = own < 0 ? at((item) => (item.entity ?? item.source) === pair.source && item.within === pair.within) : own;
  if (index >= 0) select(index);
  if (index < 0 || (own < 0 && pair.confidence !== undefined)) show(pair);
}
