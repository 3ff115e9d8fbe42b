"""The plainest lazy linker, as a yardstick of speed. It sends one request at a time.

It reads the source's labels, looks each up exactly, fetches what it hit, as any linker must, and
links the labels that have one owner on each side. A label is the value of a predicate whose
name ends in "label", "name" or "title".
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

LABELS = """SELECT ?s ?label {{ {member} ?s ?p ?label
  FILTER (isIRI(?s) && isLiteral(?label) && REGEX(STR(?p), "(label|name|title)$", "i")) }}"""
OWNERS = "SELECT ?s ?label {{ VALUES ?label {{ {values} }} ?s ?p ?label . {member} FILTER isIRI(?s) }}"
TRIPLES = "SELECT ?s ?p ?o {{ VALUES ?s {{ {values} }} ?s ?p ?o }}"
BATCH = 500


def ask(endpoint: str, query: str, entity_class: str | None = None, values: str = "") -> list[dict]:
    text = query.format(member=f"?s a <{entity_class}> ." if entity_class else "", values=values)
    request = Request(
        endpoint, urlencode({"query": text}).encode(), {"Accept": "application/sparql-results+json"}
    )
    with build_opener(ProxyHandler({})).open(request) as answer:
        return json.load(answer)["results"]["bindings"]


def ask_each(endpoint: str, query: str, terms: list[str], entity_class: str | None = None) -> list[dict]:
    batches = (" ".join(terms[start : start + BATCH]) for start in range(0, len(terms), BATCH))
    return [row for batch in batches for row in ask(endpoint, query, entity_class, batch)]


def owners(rows: list[dict]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for row in rows:
        found[row["label"]["value"]].add(row["s"]["value"])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("source", "target", "source-class", "target-class", "output"):
        parser.add_argument(f"--{flag}", required="class" not in flag)
    given = parser.parse_args()
    ours = owners(ask(given.source, LABELS, given.source_class))
    literals = [json.dumps(label, ensure_ascii=False) + tag for label in ours for tag in ("", "@en")]
    theirs = owners(ask_each(given.target, OWNERS, literals, given.target_class))
    ask_each(given.target, TRIPLES, [f"<{hit}>" for hit in sorted(set().union(*theirs.values()))])
    links = {(*ours[label], *hits) for label, hits in theirs.items() if len(hits) == len(ours[label]) == 1}
    lines = (json.dumps({"source": a, "target": b, "confidence": 1}) + "\n" for a, b in sorted(links))
    Path(given.output).write_text("".join(lines))


if __name__ == "__main__":
    main()
