// The reviewer's decisions: those the run obeyed, overlaid with those kept in this browser.
// Each is a storage item of its own, so that two open tabs never overwrite each other's work.

class Decisions {
  // Pair key -> {source, target, decision, time, saved}. An empty decision is one taken back.
  entries = new Map();
  history = [];
  prefix = `fedlink:1:${run.id}:`;
  stored = true;

  constructor() {
    for (const entry of run.earlier.decisions) {
      this.entries.set(keyOf(entry.source, entry.target), { ...entry, saved: true });
    }
    try {
      for (const name of Object.keys(localStorage)) this.restore(name, localStorage.getItem(name));
    } catch {
      this.stored = false;
    }
  }

  restore(name, text) {
    if (!name?.startsWith(this.prefix) || !text) return;
    const entry = JSON.parse(text);
    const key = keyOf(entry.source, entry.target);
    // The file that the run read is newer than whatever had been saved before the run.
    const superseded = this.entries.has(key) && entry.saved && entry.time < Date.parse(run.created);
    if (!superseded) this.entries.set(key, entry);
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

  put(entry) {
    const key = keyOf(entry.source, entry.target);
    this.entries.set(key, entry);
    try {
      localStorage.setItem(this.prefix + key, JSON.stringify(entry));
    } catch {
      this.stored = false;
    }
  }

  set({ source, target }, decision) {
    this.put({ source, target, decision, time: Date.now(), saved: false });
  }

  decide(pair, decision) {
    if (this.of(pair) === decision) return;
    this.history.push([pair, this.of(pair)]);
    this.set(pair, decision);
  }

  undo() {
    const [pair, before] = this.history.pop() ?? [];
    if (pair) this.set(pair, before);
    return pair;
  }

  // Adds a file's decisions. Where the two disagree, the page's own stands.
  merge(text) {
    const file = JSON.parse(text);
    if (file?.format !== run.earlier.format) throw new Error("it is not a fedlink decisions file");
    if (file.version !== run.earlier.version) throw new Error(`this page cannot read version ${file.version}`);
    const valid = (entry) =>
      typeof entry?.source === "string" && typeof entry.target === "string" && ["accept", "reject"].includes(entry.decision);
    if (!Array.isArray(file.decisions) || !file.decisions.every(valid)) throw new Error("a decision in it is damaged");
    let added = 0;
    let conflicts = 0;
    for (const entry of file.decisions) {
      const own = this.of({ key: keyOf(entry.source, entry.target) });
      if (own) {
        conflicts += own !== entry.decision;
      } else {
        this.set(entry, entry.decision);
        added += 1;
      }
    }
    return { added, conflicts };
  }

  save() {
    const decisions = [...this.entries.keys()]
      .sort()
      .map((key) => this.entries.get(key))
      .filter((entry) => entry.decision)
      .map(({ source, target, decision }) => ({ source, target, decision }));
    const text = JSON.stringify({ ...run.earlier, decisions }, null, 1) + "\n";
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: "decisions.json" }).click();
    for (const entry of this.unsaved) this.put({ ...entry, saved: true });
  }
}

const decisions = new Decisions();
