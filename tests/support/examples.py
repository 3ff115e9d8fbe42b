"""The shipped example data, and names for what is in it."""

from fedlink.core.resources import shipped

EXAMPLES = shipped("examples")
GUIDE, TABLE = EXAMPLES / "guide.ttl", EXAMPLES / "guide.csv"
GAZETTEER, GOLD = EXAMPLES / "gazetteer.ttl", EXAMPLES / "gold.tsv"
PARTNERS = dict(line.split("\t") for line in GOLD.read_text().splitlines())


def guide(name):
    return f"http://example.org/guide/{name}"
