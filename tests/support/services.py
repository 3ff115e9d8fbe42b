"""Invented data in the shapes of the presets' services, each with a table whose right links are known."""

import csv
import json
import random
import unicodedata
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pyoxigraph
from stdnum.iso7064 import mod_11_2

from fedlink.config.names import COMMON_PREFIXES
from tests.support.replay import Reply

PREFIXES = COMMON_PREFIXES | {
    "p": "http://www.wikidata.org/prop/",
    "ps": "http://www.wikidata.org/prop/statement/",
    "wds": "http://www.wikidata.org/entity/statement/",
    "wdtn": "http://www.wikidata.org/prop/direct-normalized/",
    "gnd": "https://d-nb.info/gnd/",
    "ulan": "http://vocab.getty.edu/ulan/",
    "tgn": "http://vocab.getty.edu/tgn/",
}
ROW = "http://example.org/row/"
GIVEN_NAMES = "Ada Bruno Clara Dieter Edith Felix Greta Hugo Irene Jörg Karin Ludwig Marta Nils Olga Paul"


class Service:
    """`rows` is the user's table, and `gold` has its links."""

    def __init__(self, seed=1):
        self.random = random.Random(seed)
        self.lines, self.rows, self.gold = [], [], set()
        self._numbers = iter(self.random.sample(range(100_000, 9_000_000), 90_000))
        self._words = set()

    @property
    def turtle(self):
        return "\n".join([*(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items()), *self.lines])

    def number(self):
        return next(self._numbers)

    def word(self, vowels="aeiou"):
        while True:
            syllables = (self.random.choice("bdfgklmnprstvz") + self.random.choice(vowels) for _ in range(4))
            if (word := "".join(syllables).title()) not in self._words:
                self._words.add(word)
                return word

    def given_name(self):
        return self.random.choice(GIVEN_NAMES.split())

    def year(self):
        return self.random.randrange(1500, 1950)

    def orcid(self):
        digits = f"00000002{self.number():07}"
        digits += mod_11_2.calc_check_digit(digits)
        return "-".join(digits[start : start + 4] for start in range(0, 16, 4))

    def add(self, subject, *facts):
        self.lines.append(f"{subject} {' ; '.join(facts)} .")
        return subject

    def row(self, partner, **cells):
        self.rows.append({"id": f"{ROW}{len(self.rows)}", **cells})
        if partner:
            self.gold.add((self.rows[-1]["id"], full(partner)))

    def write_table(self, path):
        with Path(path).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, self.rows[0])
            writer.writeheader()
            writer.writerows(self.rows)
        return path


def full(name):
    prefix, _, local = name.partition(":")
    return name[1:-1] if name.startswith("<") else PREFIXES[prefix] + local


def decomposed(text):
    return unicodedata.normalize("NFD", text)


class Wikidata(Service):
    """Items with statement nodes, normalised identifiers, sitelinks and labels in many languages."""

    LANGUAGES = ("en", "de", "fr", "es", "nl", "it")

    def __init__(self, seed=1):
        super().__init__(seed)
        hierarchy = {
            "Q5": "Q215627",
            "Q1549591": "Q515",
            "Q1637706": "Q1549591",
            "Q515": "Q486972",
            "Q4167410": "Q17442446",
            "Q15407973": "Q4167410",
            "Q29042997": "Q101352",
        }
        for lower, upper in hierarchy.items():
            self.add(f"wd:{lower}", f"wdt:P279 wd:{upper}", f'rdfs:label "{self.word().lower()}"@en')
        self.occupations = [self.item(self.word().lower(), "wd:Q28640") for _ in range(12)]
        self.places = [self.item(self.word(), "wd:Q486972") for _ in range(60)]

    def item(self, name, cls, languages=LANGUAGES, **claims):
        item = f"wd:Q{self.number()}"
        self.add(
            item, *(f'rdfs:label "{name}"@{tag}' for tag in languages), f"schema:version {self.number()}"
        )
        self.add(f"<https://en.wikipedia.org/wiki/{self.number()}>", f"schema:about {item}")
        for claim, value in {"P31": cls, **claims}.items():
            statement = f"wds:{item[3:]}-{self.number()}" if claim in ("P31", "P356", "P569") else ""
            self.add(item, f"wdt:{claim} {value}", *[f"p:{claim} {statement}"] * bool(statement))
            if statement:
                self.add(statement, f"ps:{claim} {value}", "wikibase:rank wikibase:NormalRank")
        return item

    def person(self, name, born, languages=LANGUAGES, **claims):
        viaf = self.number()
        item = self.item(
            name,
            "wd:Q5",
            languages,
            P569=f'"{born}-01-01T00:00:00Z"^^xsd:dateTime',
            P570=f"<http://www.wikidata.org/.well-known/genid/{self.number()}>",
            P106=self.random.choice(self.occupations),
            **{f"P{3000 + number}": f'"{self.word()[:3]}{self.number()}"' for number in range(3)},
            **{"P19": self.random.choice(self.places), "P214": f'"{viaf}"'} | claims,
        )
        return self.add(item, f"wdtn:P214 <http://viaf.org/viaf/{viaf}>", 'schema:description "artist"@en')

    def with_people(self, rows, others=300):
        """Three rows in five have a partner. One has only a namesake, and one has nobody."""
        for number in range(rows):
            name, born = f"{self.given_name()} {self.word()}", self.year()
            languages = ("mul",) if number % 7 == 0 else self.LANGUAGES
            partner = self.person(name, born, languages) if number % 5 < 3 else None
            if number % 5 in (2, 3):
                self.person(name, born - self.random.randrange(60, 200))
            self.row(partner, name=name, born=born)
        for _ in range(others):
            self.person(f"{self.given_name()} {self.word()}", self.year())
        return self


def entity_search(turtle):
    """A rule for Replay that answers as wbsearchentities does: labels that begin with the text."""
    triples = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    labels = sorted(
        {(t.object.value, t.subject.value) for t in triples if t.predicate.value.endswith("#label")}
    )

    def answer(request):
        asked = parse_qs(urlsplit(request.path).query)
        text = asked["search"][0].lower()
        hits = [
            {"concepturi": item, "match": {"type": "label", "language": "en", "text": label}}
            for label, item in labels
            if label.lower().startswith(text)
        ]
        return Reply(200, json.dumps({"search": hits[: int(asked["limit"][0])], "success": 1}).encode())

    return answer
