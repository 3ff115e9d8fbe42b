// What is selected, and how keys and clicks change it.

const ROW_HEIGHT = 50; // As .row in page.css.
const byId = (id) => document.getElementById(id);
const list = byId("list");
const search = byId("search");

// Those that the run could not apply come first, since they need attention.
function decidedPairs() {
  const items = decisions.made.map((entry) => decisions.pairOf(entry));
  return [...items.filter((item) => item.held), ...items.filter((item) => !item.held)];
}

const TABS = [
  { name: "Doubtful", items: () => doubtful },
  { name: "Links", items: () => links },
  { name: "Unmatched", items: () => unmatched },
  { name: "Decided", items: decidedPairs },
  { name: "Learnt" },
];

// `rival` is a candidate on show in place of the selected row. `places` remembers each tab's row.
const state = { tab: 0, learnt: false, items: [], index: 0, rival: null, places: [] };
const current = () => (state.learnt ? undefined : (state.rival ?? state.items[state.index]));
// The entity whose candidates are on show. Within one dataset it can be either end of a pair.
function subject() {
  const [item, pair] = [state.items[state.index], current()];
  const own = item?.entity ?? item?.source;
  return run.undirected && pair?.target === own ? own : pair?.source;
}
function tell(text, buttons = {}) {
  const button = ([name, onclick]) => element("button", { onclick: () => (onclick(), list.focus()) }, name);
  byId("message").replaceChildren(text, ...Object.entries(buttons).map(button));
}
const warn = (text) => byId("warnings").append(element("p", {}, text));

// Only the rows in sight exist, so a long list costs no more than a short one.
function drawRows() {
  const first = Math.max(Math.floor(list.scrollTop / ROW_HEIGHT) - 5, 0);
  const rows = state.items.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 10).map((item, offset) => {
    const index = first + offset;
    const place = { id: `row-${index}`, style: { top: `${index * ROW_HEIGHT}px` } };
    return rowView(item, { ...place, "aria-selected": index === state.index, onclick: () => select(index) });
  });
  const nothing = isFiltered() ? "Nothing in this tab fits the filter." : "Nothing here.";
  byId("rows").replaceChildren(...(rows.length ? rows : [element("p.empty", {}, nothing)]));
  list.setAttribute("aria-activedescendant", `row-${state.index}`);
}

function drawTabs() {
  const tabs = TABS.map(({ name, items }, tab) => {
    const chosen = items ? !state.learnt && tab === state.tab : state.learnt;
    const size = items && element("span.quiet", {}, ` ${count(filtered(items()).length)}`);
    return element("button", { role: "tab", "aria-selected": chosen, onclick: () => openTab(tab) }, name, size);
  });
  byId("tabs").replaceChildren(...tabs);
}

function drawTally() {
  const made = decisions.made.filter((entry) => !entry.not_applied);
  const size = (decision) => made.filter((entry) => entry.decision === decision).length;
  const unsaved = decisions.unsaved.length;
  const alone = size(NO_PARTNER) ? `, ${count(size(NO_PARTNER))} with ${ALONE}` : "";
  const tally = `${count(size("accept"))} accepted, ${count(size("reject"))} rejected${alone}`;
  byId("tally").textContent = tally + (unsaved ? ` · ${count(unsaved)} not saved` : "");
  byId("tally").classList.toggle("unsaved", unsaved > 0);
  if (!decisions.stored && !state.warned) {
    state.warned = true;
    warn("This browser cannot keep your decisions across a reload. Save them before you leave the page.");
  }
}

function draw() {
  const pair = current();
  const detail = state.learnt ? chosenLinksets().flatMap(learntView) : pair ? pairView(pair, subject(), { decide, show, markAlone, give }) : [];
  const hadFocus = byId("detail").contains(document.activeElement);
  byId("detail").replaceChildren(...detail);
  if (hadFocus) list.focus({ preventScroll: true });
  revealChosen();
  byId("position").textContent = state.items.length ? `${count(state.index + 1)} of ${count(state.items.length)}` : "";
  byId("accept-all").disabled = state.learnt || TABS[state.tab].items === decidedPairs || !state.items.length;
  drawRows();
  drawTabs();
  drawTally();
}

function select(index) {
  Object.assign(state, { index: Math.max(Math.min(index, state.items.length - 1), 0), rival: null, learnt: false });
  const top = state.index * ROW_HEIGHT;
  list.scrollTop = Math.min(Math.max(list.scrollTop, top + 2 * ROW_HEIGHT - list.clientHeight), top);
  byId("detail").scrollTop = 0;
  draw();
}

function show(pair) {
  Object.assign(state, { rival: pair, learnt: false });
  draw();
}

function refill(index = 0) {
  state.items = filtered(TABS[state.tab].items());
  byId("rows").style.height = `${state.items.length * ROW_HEIGHT}px`;
  byId("histogram").replaceChildren(...histogramView(filter.bin, chooseBin));
  byId("band").hidden = filter.bin === null;
  byId("band").textContent = `${bandName(filter.bin)} ✕`;
  select(index);
}

function openTab(tab) {
  if (TABS[tab].items) {
    state.places[state.tab] = state.index;
    state.tab = tab;
    refill(state.places[tab]);
  } else {
    state.learnt = true;
    draw();
  }
}

function chooseBin(bin) {
  filter.bin = bin === filter.bin ? null : bin;
  const fits = (tab) => filtered(TABS[tab].items()).length;
  state.tab = [state.tab, 0, 1, 2].find(fits) ?? state.tab;
  refill();
}

function nextUndecided() {
  const open = (item) => !isDecided(item);
  const later = state.items.findIndex((item, index) => index > state.index && open(item));
  const index = later < 0 ? state.items.findIndex(open) : later;
  return index < 0 ? tell("All in this list are decided.") : select(index);
}

function stepRival(step) {
  const rivals = current() && !current().held ? candidatesOf(subject(), current().within) : [];
  const at = rivals.findIndex((rival) => rival.key === current().key);
  if (rivals.length) show(rivals.at((at + step) % rivals.length));
}

function save() {
  decisions.save();
  tell("Saved. Run again with --decisions decisions.json");
  draw();
}

async function load(file) {
  try {
    const { added, conflicts } = decisions.merge(await file.text());
    tell(`Added ${count(added)} decisions.` + (conflicts ? ` Kept this page's on ${count(conflicts)} that differ.` : ""));
  } catch (error) {
    tell(`Cannot load ${file.name}: ${error instanceof SyntaxError ? "it is not JSON" : error.message}.`);
  }
  byId("file").value = "";
  refill(state.index);
}

function clearFilters() {
  for (const field of [search, byId("column"), byId("target")]) field.value = "";
  Object.assign(filter, NO_FILTER);
  refill();
}

// A menu that sets one of the filters. It is shown only where there is a choice.
function offerChoice(id, name, choices, textOf) {
  const menu = byId(id);
  menu.hidden = choices.length < 2;
  menu.append(...choices.map((choice, at) => element("option", { value: at }, textOf(choice))));
  menu.addEventListener("change", () => {
    filter[name] = choices[menu.value] ?? null;
    refill();
  });
  // Once the mouse has chosen, the keys work the list again.
  menu.addEventListener("pointerdown", () => menu.addEventListener("change", () => list.focus(), { once: true }));
}

const screenful = () => Math.max(Math.floor(list.clientHeight / ROW_HEIGHT) - 1, 1);
const MOVES = {
  j: () => select(state.index + 1),
  k: () => select(state.index - 1),
  h: () => stepRival(-1),
  l: () => stepRival(1),
  pagedown: () => select(state.index + screenful()),
  pageup: () => select(state.index - screenful()),
  home: () => select(0),
  end: () => select(Infinity),
  n: nextUndecided,
};
Object.assign(MOVES, { arrowdown: MOVES.j, arrowup: MOVES.k, arrowleft: MOVES.h, arrowright: MOVES.l });
const ACTIONS = {
  a: () => decide("accept"),
  r: () => decide("reject"),
  c: () => decide(""),
  x: markAlone,
  i: () => byId("given")?.focus(),
  u: undo,
  s: save,
  "/": () => (search.focus(), search.select()),
  escape: clearFilters,
  ...Object.fromEntries(TABS.map((_, tab) => [tab + 1, () => openTab(tab)])),
};

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || byId("confirm").open) return;
  const key = event.key.toLowerCase();
  if (event.target === byId("given")) {
    if (key !== "escape") return;
    list.focus();
  } else if (event.target === search) {
    if (!["enter", "escape", "arrowdown"].includes(key)) return;
    if (key === "escape") clearFilters();
    list.focus();
  } else if (event.target.tagName === "SELECT" && key.startsWith("arrow")) {
    return;
  } else if (Object.hasOwn(MOVES, key)) {
    MOVES[key]();
  } else if (!Object.hasOwn(ACTIONS, key)) {
    return;
  } else if (!event.repeat) {
    ACTIONS[key](); // A key held down must not decide pairs unseen.
  }
  event.preventDefault();
});

list.addEventListener("scroll", drawRows);
window.addEventListener("resize", drawRows);
// Another tab may make thousands of decisions at once, so they are drawn together.
window.addEventListener("storage", (event) => {
  decisions.restore(event.key, event.newValue);
  state.redraw ??= setTimeout(() => ((state.redraw = null), draw()), 50);
});
window.addEventListener("beforeunload", (event) => {
  if (!decisions.stored && decisions.unsaved.length) event.preventDefault();
});
search.addEventListener("input", () => ((filter.query = search.value), refill()));
offerChoice("column", "column", run.columns, (column) => column);
offerChoice("target", "within", linksets, (linkset) => linkset.name);
byId("accept-all").addEventListener("click", offerToAcceptAll);
byId("confirm").addEventListener("close", () => list.focus());
byId("band").addEventListener("click", () => chooseBin(null));
byId("save").addEventListener("click", save);
byId("load").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", (event) => event.target.files[0] && load(event.target.files[0]));

byId("summary").textContent = summaryText();
run.warnings.forEach(warn);
state.tab = [0, 1, 2].find((tab) => TABS[tab].items().length) ?? 0;
refill();
list.focus();
