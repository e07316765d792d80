import pytest

from support.readings import Reader
from windyield.etl.files.finding import find_sources


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.fixture
def read_with(tmp_path):
    """Write a site's file, and read it with a reader."""

    def read(reader, text, **arguments):
        (tmp_path / "site.txt").write_text(text, encoding="utf-8")
        (found,) = (reader(source, **arguments) for source in find_sources(tmp_path / "site.txt"))
        return found

    return read
