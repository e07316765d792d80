"""The SQL files, one statement each, and the means to read them."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def query(name: str) -> str:
    """The text of `queries/<name>.sql`."""
    return (FOLDER / "queries" / f"{name}.sql").read_text(encoding="utf-8")


@cache
def statements(folder: str) -> dict[str, str]:
    """The files of a folder by stem, in the order of their names."""
    paths = sorted((FOLDER / folder).glob("*.sql"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


def schema_version() -> int:
    """The number of the newest folder of migrations."""
    return max(int(path.name) for path in (FOLDER / "migrations").glob("[0-9]*"))
