"""The shipped example data, and names for what is in it."""

from fedlink.core.resources import shipped

EXAMPLES = shipped("examples")
GUIDE, TABLE = EXAMPLES / "guide.ttl", EXAMPLES / "guide.csv"
GAZETTEER, GOLD = EXAMPLES / "gazetteer.ttl", EXAMPLES / "gold.tsv"
WORKS, AUTHORITY = EXAMPLES / "works.csv", EXAMPLES / "authority.ttl"
PARTNERS = dict(line.split("\t") for line in GOLD.read_text().splitlines())


def guide(name):
    return f"http://example.org/guide/{name}"


def authority(number):
    return f"http://example.org/authority/{number}"
