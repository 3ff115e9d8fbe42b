"""A club's list of members, and a register in which some of them have namesakes. All are invented."""

import csv
import json
from pathlib import Path

from fedlink.core.reviewing import Decision
from fedlink.review.decisions import decisions_document

KB = "http://example.org/register/"
HEADER = ["name", "town", "born"]
MEMBERS = [
    ["Odile Brankovar", "Tarnmouth", "1931"],
    ["Piet Halvorstad", "Eskerby", "1948"],
    ["Piet Halvorstad", "Eskerby", "1975"],
    ["Imke Szabolcsi", "Tarnmouth", "1952"],
    ["Casimir Ondaatje", "Lowfen", "1919"],
    ["Runa Ferreiro", "Eskerby", "1966"],
    ["Teodor Maclaverty", "Lowfen", "1940"],
    ["Wanda Quillfeldt", "Highcombe", "1983"],
    ["Joss Abernethy", "Highcombe", "1927"],
    ["Livia Dunkerley", "Tarnmouth", "1958"],
    ["Ansel Vrbanic", "Lowfen", "1971"],
    ["Hedda Norrowick", "Eskerby", "1936"],
]
PARTNERS = [f"{KB}Q{100 + row}" for row in range(len(MEMBERS))]
NAMESAKES = [f"{KB}Q{200 + row}" for row in range(len(MEMBERS))]


def register():
    """In the manner of Wikidata: classes, properties and towns are numbers with labels."""
    towns = sorted({town for _, town, _ in MEMBERS} | {"Farholm"})
    labels = {"Q5": "human", "P19": "place of birth", "P569": "date of birth", "P106": "occupation"}
    labels |= {"Q6": "organist", "Q7": "surveyor"} | {f"Q{10 + at}": town for at, town in enumerate(towns)}
    lines = [f'<{KB}{item}> rdfs:label "{label}"@en .' for item, label in labels.items()]
    for row, (name, town, born) in enumerate(MEMBERS):
        for iri, place, year, job in (
            (PARTNERS[row], town, born, "Q6"),
            (NAMESAKES[row], "Farholm", 1801 + 7 * row, "Q7"),
        ):
            lines.append(
                f'<{iri}> a <{KB}Q5> ; rdfs:label "{name}"@en ; <{KB}P569> "{year}" ;'
                f" <{KB}P106> <{KB}{job}> ; <{KB}P19> <{KB}Q{10 + towns.index(place)}> ;"
                f' schema:description "{labels[job]} of {place}"@en .'
            )
    prefixes = (
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix schema: <http://schema.org/> ."
    )
    return "\n".join([prefixes, *lines])


def write_table(path, rows=MEMBERS, header=HEADER):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return Path(path)


def with_ids(rows=MEMBERS, pattern="m{}"):
    return [[pattern.format(number), *row] for number, row in enumerate(rows, 1)], ["id", *HEADER]


def save_decisions(path, run, verdicts, version=2):
    """What the run's page would save for these (source, target, verdict)."""
    ours = run.review.show_sources([source for source, _, _ in verdicts]).rows if version > 1 else {}
    theirs = run.review.show_targets([end for _, end, _ in verdicts if end]).rows if version > 1 else {}
    decisions = [Decision(a, b, verdict, ours.get(a), theirs.get(b)) for a, b, verdict in verdicts]
    Path(path).write_text(json.dumps(decisions_document((), (), decisions) | {"version": version}))
    return Path(path)
