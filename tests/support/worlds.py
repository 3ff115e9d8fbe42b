"""Small seeded pairs of datasets whose true links are known."""

import random

import rdflib

A, B = rdflib.Namespace("http://a.example.org/"), rdflib.Namespace("http://b.example.org/")


class World:
    """Entity `key` is A[key] in the source and B[key reversed] in the target."""

    def __init__(self, seed=1):
        self.random = random.Random(seed)
        self.source, self.target = rdflib.Graph(), rdflib.Graph()
        self.gold = set()

    def word(self):
        letters = (self.random.choice("bdfgklmnprstvz") + self.random.choice("aeiou") for _ in range(4))
        return "".join(letters).title()

    def mistyped(self, text):
        place = self.random.randrange(1, len(text))
        return text[:place] + "x" + text[place + 1 :]

    def ours(self, key, **values):
        return self._add(self.source, A, key, values)

    def theirs(self, key, **values):
        return self._add(self.target, B, key[::-1], values)

    def both(self, key, ours, theirs):
        ends = self.ours(key, **ours), self.theirs(key, **theirs)
        self.gold.add(tuple(map(str, ends)))
        return ends

    def _add(self, graph, namespace, key, values):
        for name, value in values.items():
            for item in value if isinstance(value, list) else [value]:
                term = item if isinstance(item, rdflib.term.Node) else rdflib.Literal(item)
                graph.add((namespace[key], rdflib.RDF.type if name == "a" else namespace[name], term))
        return namespace[key]


def towns(count=40, seed=1):
    """Towns with a name, a founding date and a position, under two schemas."""
    world = World(seed)
    for number in range(count):
        name, founded = world.word(), f"{world.random.randrange(1100, 1900)}-03-{number % 28 + 1:02}"
        lat, long = (round(world.random.uniform(-60, 60), 3) for _ in range(2))
        world.both(
            f"town{number}",
            {"name": name, "founded": founded, "latitude": lat, "longitude": long},
            {"label": name, "since": founded, "shape": f"POINT({long + 0.01} {lat})"},
        )
    return world


def pairs(linkset):
    return {(link.source, link.target) for link in linkset.links}
