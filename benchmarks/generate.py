"""Write a synthetic case of any size: organisations, their members, and the works they wrote.

    python benchmarks/generate.py FOLDER --entities 100000 [--seed 1]

The sides differ in schema and IRIs, and each adds its own noise. At every size, a tenth of each
side has no partner, and a tenth of the entities take the name of another. An entity is a function
of its number and the seed, so nothing is held in memory.
"""

import argparse
import gzip
import json
import random
import struct
from collections.abc import Iterator
from hashlib import blake2b
from itertools import product
from pathlib import Path

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
XSD = "http://www.w3.org/2001/XMLSchema#"

ORGANISATION, PERSON, WORK = "organisation", "person", "work"
# A group is one organisation, its members, and works that are mostly theirs.
MEMBERS = 9
GROUP = [ORGANISATION] + [PERSON] * MEMBERS + [WORK] * 10
# Of every 11 entities, each side lacks one. Prime to the size of a group, so that all kinds are hit.
CYCLE = 11
HOMONYMS = 0.1
OUTSIDE_AUTHORS = 0.15
MISSING_VALUES = 0.08
TYPING_ERRORS = 0.06

SYLLABLES = ["".join(parts) for parts in product("bcdfghjklmnprstvwz", "aeiou", ["", "", "n", "r", "l", "s"])]
INSTITUTIONS = ["Institute", "College", "Society", "Laboratory", "Museum", "Press"]


class World:
    """The true facts, from which both sides are drawn."""

    def __init__(self, entities_a_side: int, seed: int) -> None:
        self.size = entities_a_side * CYCLE // (CYCLE - 1)
        self.groups = max(self.size // len(GROUP), 1)
        self.seed = seed
        chance = random.Random(seed)
        self.words = ["".join(chance.choices(SYLLABLES, k=chance.randint(2, 3))) for _ in range(50_000)]

    def draws(self, number: int, purpose: str) -> list[float]:
        """Sixteen numbers between 0 and 1, always the same for one entity and purpose."""
        digest = blake2b(f"{self.seed} {number} {purpose}".encode()).digest()
        return [value / 2**32 for value in struct.unpack("<16I", digest)]

    def name(self, number: int) -> str:
        draws = self.draws(number, "name")
        if draws[0] < HOMONYMS:
            namesake = int(draws[1] * self.groups) * len(GROUP) + number % len(GROUP)
            draws = self.draws(namesake, "name")
        # Common words are far commoner than rare ones, yet whole names almost never meet by chance.
        common = [self.words[int(draw**3 * len(self.words))] for draw in draws[2:8]]
        rare = "".join(SYLLABLES[int(draw * len(SYLLABLES))] for draw in draws[8:11]).title()
        kind = GROUP[number % len(GROUP)]
        if kind == PERSON:
            return f"{common[0].title()} {rare}"
        if kind == ORGANISATION:
            return f"{rare} {common[0].title()} {INSTITUTIONS[int(draws[11] * len(INSTITUTIONS))]}"
        return " ".join(common[: 3 + int(draws[11] * 4)]).capitalize()

    def authors(self, work: int, draws: list[float]) -> list[int]:
        found = set()
        for place in range(1 + int(draws[0] * 3)):
            outside, group, member = draws[1 + 3 * place : 4 + 3 * place]
            home = int(group * self.groups) if outside < OUTSIDE_AUTHORS else work // len(GROUP)
            found.add(home * len(GROUP) + 1 + int(member * MEMBERS))
        return sorted(found)


class Side:
    """One dataset's view of the world."""

    def __init__(self, world: World, is_source: bool) -> None:
        self.world, self.is_source = world, is_source
        self.base = "http://example.org/" + ("catalogue/" if is_source else "register/")
        self.noise = random.Random(f"{world.seed} {self.base}")

    def has(self, number: int) -> bool:
        return number < self.world.size and number % CYCLE != self.is_source

    def iri(self, number: int) -> str:
        return (
            self.base + blake2b(f"{self.world.seed} {number} {self.base}".encode(), digest_size=8).hexdigest()
        )

    def term(self, ours: str, theirs: str) -> str:
        return f"<{self.base}terms#{ours if self.is_source else theirs}>"

    def triples(self, number: int, name: str, draws: list[float]) -> list[str]:
        me, kind = f"<{self.iri(number)}>", GROUP[number % len(GROUP)]
        label = f'"{self._spelling(name, kind)}"' + "@en" * self.is_source
        always = [
            f"{me} <{TYPE}> {self.term(kind.title(), 'Registered' + kind.title())} .\n",
            f"{me} {self.term('name', 'label')} {label} .\n",
        ]
        facts = self._facts(me, number, kind, draws)
        return always + [f"{fact} .\n" for fact in facts if self.noise.random() >= MISSING_VALUES]

    def _facts(self, me: str, number: int, kind: str, draws: list[float]) -> Iterator[str]:
        year = 1900 + int(draws[10] * 100) + (self.noise.random() < 0.02)
        word = self.world.words[int(draws[13] ** 2 * 2000)]
        if kind == ORGANISATION:
            digits = 4 if self.is_source else 2
            yield f'{me} {self.term("founded", "since")} "{year}"^^<{XSD}gYear>'
            yield f'{me} {self.term("latitude", "lat")} "{draws[0] * 120 - 60:.{digits}f}"^^<{XSD}decimal>'
            yield f'{me} {self.term("longitude", "long")} "{draws[1] * 360 - 180:.{digits}f}"^^<{XSD}decimal>'
        elif kind == PERSON:
            date = f'"{year}-{1 + int(draws[11] * 12):02}-{1 + int(draws[12] * 28):02}"^^<{XSD}date>'
            coarse = not self.is_source and self.noise.random() < 0.3
            yield f"{me} {self.term('born', 'birth')} " + (f'"{year}"^^<{XSD}gYear>' if coarse else date)
            yield f'{me} {self.term("birthplace", "origin")} "{word.title()}"'
            if self.has(organisation := number - number % len(GROUP)):
                yield f"{me} {self.term('memberOf', 'affiliation')} <{self.iri(organisation)}>"
        else:
            yield f'{me} {self.term("published", "year")} "{year}"^^<{XSD}gYear>'
            yield f'{me} {self.term("subject", "topic")} "{word}"'
            for author in filter(self.has, self.world.authors(number, draws)):
                ends = (me, f"<{self.iri(author)}>") if self.is_source else (f"<{self.iri(author)}>", me)
                yield f"{ends[0]} {self.term('author', 'wrote')} {ends[1]}"

    def _spelling(self, name: str, kind: str) -> str:
        style = self.noise.random()
        if not self.is_source and kind == PERSON:
            given, family = name.split()
            name = f"{given[0]}. {family}" if style < 0.05 else f"{family}, {given}" if style < 0.3 else name
        elif not self.is_source and style < 0.2:
            name = name.title()
        if self.noise.random() < TYPING_ERRORS:
            at = self.noise.randrange(1, len(name) - 1)
            slip = self.noise.choice([name[at + 1], name[at + 1] + name[at], "e" + name[at + 1]])
            name = name[:at] + slip + name[at + 2 :]
        return name


def generate(folder: Path, entities: int, seed: int) -> dict[str, object]:
    """Write the case, and return what its case.json holds."""
    world = World(entities, seed)
    source, target = Side(world, True), Side(world, False)
    triples, links = {source: 0, target: 0}, 0
    folder.mkdir(parents=True, exist_ok=True)
    with (
        gzip.GzipFile(folder / "source.nt.gz", "wb", compresslevel=1, mtime=0) as source_file,
        gzip.GzipFile(folder / "target.nt.gz", "wb", compresslevel=1, mtime=0) as target_file,
        (folder / "gold.tsv").open("w") as gold,
    ):
        for number in range(world.size):
            name, draws = world.name(number), world.draws(number, "facts")
            for side, file in ((source, source_file), (target, target_file)):
                if side.has(number):
                    lines = side.triples(number, name, draws)
                    triples[side] += len(lines)
                    file.write("".join(lines).encode())
            if source.has(number) and target.has(number):
                links += 1
                gold.write(f"{source.iri(number)}\t{target.iri(number)}\n")
    case = {
        "task": "match",
        "synthetic": True,
        "seed": seed,
        "gold_links": links,
        "source_triples": triples[source],
        "target_triples": triples[target],
    }
    (folder / "case.json").write_text(json.dumps(case, indent=2) + "\n")
    return case


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--entities", type=int, default=10_000, help="on each side")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(json.dumps(generate(arguments.folder, arguments.entities, arguments.seed)))
