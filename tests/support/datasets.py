"""Short names for tests of datasets."""

EX = "http://example.org/"
REDIRECT = "http://dbpedia.org/ontology/wikiPageRedirects"
PREFIXES = f"""
@prefix : <{EX}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix dbo: <http://dbpedia.org/ontology/> .
"""


def ex(*names):
    return [EX + name for name in names]


def short(value):
    """The same structure, with the example namespace left out of every string."""
    if isinstance(value, str):
        return value.replace(EX, "")
    if isinstance(value, dict):
        return {short(key): short(item) for key, item in value.items()}
    return tuple(map(short, value)) if isinstance(value, tuple) else type(value)(map(short, value))


def things(count):
    return "".join(f':e{number:05} a :Thing ; :name "thing {number}" .\n' for number in range(count))
