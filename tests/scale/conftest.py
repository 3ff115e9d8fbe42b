import pytest

from tests.support.worlds import World


@pytest.fixture(scope="session")
def library():
    """Authors and their books. Every tenth author has a namesake, and only their books tell them apart."""
    world, name = World(), ""
    for number in range(120):
        name = name if number % 10 == 1 else f"{world.word()} {world.word()}"
        author, partner = world.both(f"author{number}", {"name": name}, {"label": name})
        for book in range(2):
            title = f"{world.word()} {world.word()} {world.word()}"
            spelt = world.mistyped(title) if number % 7 == book else title
            world.both(
                f"book{number}-{book}", {"name": title, "by": author}, {"label": spelt, "author": partner}
            )
    return world


@pytest.fixture(scope="session")
def turtles(library):
    return [graph.serialize(format="nt") for graph in (library.source, library.target)]


@pytest.fixture(scope="session")
def endpoints(turtles, serve_oxigraph):
    return [serve_oxigraph(text) for text in turtles]
