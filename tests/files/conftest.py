import pytest

from fedlink.files import FileOptions, read_triples


@pytest.fixture
def read(tmp_path):
    """The triples of a file with this content."""

    def read(content, notices=None, name="places.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return set(read_triples(path, FileOptions(**options), [] if notices is None else notices))

    return read
