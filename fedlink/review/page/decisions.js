// The reviewer's decisions: those the run read, overlaid with those kept in this browser.
// Each is a storage item of its own, so that two open tabs never overwrite each other's work.

const NO_PARTNER = "no partner";
// More decisions in one step would fill the browser's storage, which all review pages share.
const MOST_KEPT_AT_ONCE = 3000;
const SAVED_FIELDS = ["source", "target", "decision", "dataset", "not_applied", "source_row", "target_row"];

const asSaved = (entry) => Object.fromEntries(SAVED_FIELDS.filter((name) => entry[name]).map((name) => [name, entry[name]]));
const cellsOf = (row) => JSON.stringify(Object.entries(row?.cells ?? {}).sort());
const isOtherRow = (saved, today) => Boolean(saved && today) && cellsOf(saved) !== cellsOf(today);

// A decision on another state of a table is held as it is. Only a run can tell which row it means.
const isHeld = (entry) =>
  Boolean(entry.not_applied) ||
  !linksetCalled(entry.dataset) ||
  isOtherRow(entry.source_row, sources.row(entry.source)) ||
  isOtherRow(entry.target_row, linksetCalled(entry.dataset).targets.row(entry.target));

const plainKeyOf = (entry) => keyOf(entry.source, entry.target ?? "", linksetCalled(entry.dataset));

function keyOfEntry(entry) {
  const key = plainKeyOf(entry);
  return isHeld(entry) ? [key, cellsOf(entry.source_row), cellsOf(entry.target_row), entry.dataset].join("\n") : key;
}

// A decision from a page of one target does not say which of these it is about. Like a run, the page takes
// "no partner" for all of them, and a pair for those that have its candidate.
function forEachTarget(entry) {
  if (entry.not_applied || linksetCalled(entry.dataset)) return [entry];
  const meant = linksets.filter((linkset) => !entry.target || linkset.byTarget.has(entry.target));
  return meant.length ? meant.map(({ name }) => ({ ...entry, dataset: name })) : [entry];
}

class Decisions {
  // Key -> the saved fields, with key, page, time, saved, and the key of the decision that it was made `because` of.
  // An empty decision is one taken back.
  entries = new Map();
  // An entity -> the keys of its entries on pairs that no run weighed.
  unweighed = new Map();
  // The keys of the entries that are left out of the storage.
  unkept = new Set();
  history = [];
  prefix = `fedlink:1:${run.id}:`;
  read = new Set(run.read.map(([source, target]) => keyOf(source, target)));
  stored = true;

  constructor() {
    for (const entry of run.earlier.decisions) {
      const key = keyOfEntry(entry);
      this.remember({ ...entry, key, saved: true });
    }
    try {
      const own = Object.entries(localStorage).filter(([name]) => name.startsWith(this.prefix));
      const restored = own.map(([name, text]) => [name, this.restore(name, text)]);
      // If the table has changed, an item's name may be needed for another row.
      const misplaced = restored.filter(([name, entry]) => name !== this.prefix + entry?.key);
      for (const [name] of misplaced) localStorage.removeItem(name);
      for (const [, entry] of misplaced) if (entry) this.put(entry);
    } catch {
      this.stored = false;
    }
  }

  // Returns the entry that stands in the item's place, if any does.
  restore(name, text) {
    if (!name?.startsWith(this.prefix) || !text) return;
    const entry = JSON.parse(text);
    entry.key = keyOfEntry(entry);
    // The file that the run read is newer than whatever had been saved before the run.
    const wasRead = this.entries.has(entry.key) || this.read.has(keyOf(entry.source, entry.target ?? ""));
    // A run's time is cut to whole seconds.
    const isOlder = entry.page !== run.created && entry.time < Date.parse(run.created) + 1000;
    if (!(wasRead && entry.saved && isOlder)) this.remember(entry);
    return this.entries.get(entry.key);
  }

  of(pair) {
    return this.entries.get(pair.key)?.decision ?? "";
  }

  get made() {
    return [...this.entries.values()].filter((entry) => entry.decision);
  }

  get unsaved() {
    return [...this.entries.values()].filter((entry) => !entry.saved);
  }

  // What a decision is about: a pair that the run weighed, or a stand-in for one.
  pairOf(entry) {
    const key = entry.key ?? keyOfEntry(entry);
    const within = linksetCalled(entry.dataset);
    if (!within || key !== plainKeyOf(entry)) return { ...asSaved(entry), within, key, held: true };
    return pairsByKey.get(key) ?? { source: entry.source, target: entry.target, within, key };
  }

  // The decided pairs of an entity that no run weighed, such as those given by hand.
  givenFor(entity) {
    const entries = (this.unweighed.get(entity) ?? []).map((key) => this.entries.get(key));
    return entries.filter((entry) => entry.decision).map((entry) => this.pairOf(entry));
  }

  remember(entry) {
    if (entry.target && !this.entries.has(entry.key) && !pairsByKey.has(entry.key)) {
      for (const end of new Set([entry.source, entry.target])) addTo(this.unweighed, end, entry.key);
    }
    this.entries.set(entry.key, entry);
  }

  put(entry) {
    this.remember(entry);
    if (this.unkept.has(entry.key)) return;
    try {
      // Removed first: if the storage is full, a decision that was taken back must not be the one that stays.
      localStorage.removeItem(this.prefix + entry.key);
      localStorage.setItem(this.prefix + entry.key, JSON.stringify(entry));
    } catch {
      this.stored = false;
    }
  }

  set(pair, decision, because) {
    const before = this.entries.get(pair.key);
    const entry = pair.held ? asSaved(pair) : { source: pair.source, target: pair.target };
    if (!pair.held) {
      const same = before?.source === pair.source ? before : pair;
      entry.source_row = sources.row(pair.source) ?? same.source_row;
      entry.target_row = pair.within.targets.row(pair.target) ?? same.target_row;
      if (!pair.target || hasSeveral) entry.dataset = pair.dataset ?? pair.within.name;
    }
    this.put({ ...entry, key: pair.key, decision, because, page: run.created, time: Date.now(), saved: false });
  }

  // Makes a decision on a pair and those that follow from it, as one step of the history.
  change(pair, changes) {
    // To repeat a rejection that followed from another decision makes it the reviewer's own.
    const adopts = (each) => each === pair && this.of(each) && this.entries.get(each.key).because;
    const real = changes.filter(([each, decision]) => this.of(each) !== decision || adopts(each));
    if (!real.length) return;
    this.history.push([pair, real.map(([each]) => [each, this.of(each), this.entries.get(each.key)?.because])]);
    for (const [each, decision] of real) this.set(each, decision, each === pair ? undefined : pair.key);
  }

  // Accepts pairs that are undecided and no rivals of each other, as one step. Returns how many rivals it rejected.
  acceptAll(pairs, rivalsOf) {
    const earlier = [];
    const isTooMany = pairs.reduce((sum, pair) => sum + 1 + rivalsOf(pair).length, 0) > MOST_KEPT_AT_ONCE;
    if (isTooMany) this.stored = false;
    for (const pair of pairs) {
      for (const each of [pair, ...rivalsOf(pair)]) {
        earlier.push([each, "", undefined]);
        if (isTooMany) this.unkept.add(each.key);
        if (each === pair) this.set(pair, "accept");
        else this.set(each, "reject", pair.key);
      }
    }
    this.history.push([pairs, earlier]);
    return earlier.length - pairs.length;
  }

  // Returns the pair whose decision was undone, or the list of those that were accepted at once.
  undo() {
    const [pair, earlier] = this.history.pop() ?? [undefined, []];
    for (const step of earlier) this.set(...step);
    return pair;
  }

  // Adds a file's decisions. Where the two disagree, the page's own stands.
  merge(text) {
    const file = JSON.parse(text);
    if (file?.format !== run.earlier.format) throw new Error("it is not a fedlink decisions file");
    if (![1, run.earlier.version].includes(file.version)) throw new Error(`this page cannot read version ${file.version}`);
    const isRow = (row) => !row || Object.values(row.cells ?? [0]).every((cell) => typeof cell === "string");
    const valid = (entry) =>
      typeof entry?.source === "string" &&
      [entry.source_row, entry.target_row].every(isRow) &&
      (entry.decision === NO_PARTNER ? !entry.target : typeof entry.target === "string" && ["accept", "reject"].includes(entry.decision));
    if (!Array.isArray(file.decisions) || !file.decisions.every(valid)) throw new Error("a decision in it is damaged");
    const ends = (entry) =>
      (run.undirected && entry.target ? [entry.source, entry.target] : [entry.source]).map((end) => keyOf(end, "", linksetCalled(entry.dataset)));
    const own = this.made.filter((entry) => !isHeld(entry));
    const partnered = new Set(own.filter((entry) => entry.decision === "accept").flatMap(ends));
    const alone = new Set(own.filter((entry) => entry.decision === NO_PARTNER).flatMap(ends));
    const excluded = (entry) =>
      entry.decision !== "reject" && ends(entry).some((end) => (entry.decision === NO_PARTNER ? partnered : alone).has(end));
    let added = 0;
    let conflicts = 0;
    for (const entry of file.decisions.map(asSaved).flatMap(forEachTarget)) {
      const pair = { ...entry, within: linksetCalled(entry.dataset), key: keyOfEntry(entry), held: isHeld(entry) };
      if (this.of(pair) || (!pair.held && excluded(entry))) {
        conflicts += this.of(pair) !== entry.decision;
      } else {
        this.set(pair, entry.decision);
        added += 1;
      }
    }
    return { added, conflicts };
  }

  save() {
    const decisions = this.made.sort((one, other) => (one.key < other.key ? -1 : 1)).map(asSaved);
    const text = JSON.stringify({ ...run.earlier, decisions }, null, 1) + "\n";
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: "decisions.json" }).click();
    for (const entry of this.unsaved) this.put({ ...entry, saved: true });
  }
}

const decisions = new Decisions();
