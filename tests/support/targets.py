"""Small targets in Turtle, for tests that link a table."""

from tests.support.worlds import World

PREFIXES = """
@prefix t: <http://t.example/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
"""


def others(pattern, count=40):
    """Entities that show the target's habits. `pattern` may use two words, `a` and `b`, and a number `n`."""
    world = World()
    return "".join(
        f"t:other{n} {pattern.format(a=world.word(), b=world.word(), n=n + 100)} .\n" for n in range(count)
    )


def partners(linkset):
    return sorted(link.target.removeprefix("http://t.example/") for link in linkset.links)
