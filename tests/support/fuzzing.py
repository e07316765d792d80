"""Damage sample files at random, and read them. scripts/fuzz_readers.py runs the long form."""

import csv
import io
import re
import zipfile
from pathlib import Path

from support import site_file_samples as site
from support.format_samples import SAMPLES
from support.readings import workbook
from windyield.common.errors import InputError
from windyield.etl.files.finding import find_sources
from windyield.etl.files.source import UNPACKING_ERRORS, Source
from windyield.etl.grid.parquet import PARQUET
from windyield.etl.grid.workbook import XLS
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry
from windyield.etl.readers.site_files.climate import read_climate
from windyield.etl.readers.site_files.layout import read_layout
from windyield.etl.readers.site_files.resource_grid import read_resource_grid

# A file whose name starts with one of these is read as a site's file, and any other as by `ingest`.
SITE_READERS = {"layout": read_layout, "climate": read_climate, "grid": read_resource_grid}
# fmt: off
NUMBERS = [
    "", "0", "-0", "-1", "1", "2", "0.0", "1e-320", "1e308", "1e999", "-1e999", "nan", "inf",
    "99999", "4294967296", "99999999999999999999", "0000", "9999", "1.2.3", "1,5", ".", "-", "٣",
    "²", "½", "13", "24", "32", "60", "366", "1900", "2262",
]
PIECES = [
    *"\"'\n\r\t ,;|#:/\\-+.()[]{}<>*?%$^=\0\x1a\ufeff°åİß風", "\n\n", "Total", "null", "[]", "{}",
    "(ft)", "(kWh)", "(%)", "UTC+99", "Z", "2021-02-30", "0001-01-01", "9999-12-31", "24:00",
]
# fmt: on


def samples():
    """The vendors' formats, the examples of docs/tables.md and the site files, by file name."""
    page = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")
    tables = re.findall(r"```csv\n([^`]+)```", page)
    texts = {f"{name}.txt": sample.text for name, sample in SAMPLES.items()}
    texts |= {f"table{number}.csv": text for number, text in enumerate(tables)}
    texts |= {
        "layout.csv": site.LAYOUT,
        "layout-degrees.csv": site.LAYOUT_IN_DEGREES,
        "climate.csv": site.ROSE,
        "climate.tab": site.TAB,
        "climate.lib": site.LIB,
        "grid.wrg": site.WRG,
    }
    return {name: text.encode() for name, text in texts.items()}


def damaged(rng, data):
    """Return a file after a few random edits. Now and then, text becomes a workbook."""
    if data.startswith(b"PK"):
        return _damaged_archive(rng, data)
    if data.startswith((XLS, PARQUET)):
        return _overwritten(rng, data)
    text = data.decode(errors="surrogateescape")
    for _ in range(rng.choice([1, 1, 2, 4])):
        text = rng.choice([_edit_characters, _edit_word, _edit_word, _edit_lines, _edit_column])(
            rng, text
        )
    data = text.encode(errors="surrogateescape")
    return _as_workbook(data) if rng.random() < 0.05 else data


def _overwritten(rng, data):
    """Overwrite a few bytes of a binary file, whose parts must stay in their places."""
    at = rng.randrange(len(data))
    new = rng.choice([b"\0", b"\xff", b"\xff\xff\xff\x7f", rng.randbytes(1), rng.randbytes(4)])
    return data[:at] + new + data[at + len(new) :]


def _edit_characters(rng, text):
    at = rng.randint(0, len(text))
    rest = text[at + rng.choice([0, 0, 1, 1, 20, len(text)]) :]
    return text[:at] + rng.choice(PIECES) * rng.choice([0, 1, 1, 1, 2, 3000]) + rest


def _edit_word(rng, text):
    """Replace a number or a word, once or wherever it stands."""
    words = list(re.finditer(rng.choice([r"\d+", r"[\d.]+", r"\w+", r'"[^"\n]*"']), text))
    if not words:
        return text
    word = rng.choice(words)
    new = rng.choice([rng.choice(NUMBERS)] * 2 + [rng.choice(PIECES), rng.choice(words)[0]])
    if rng.random() < 0.25:
        return text.replace(word[0], new)
    return text[: word.start()] + new + text[word.end() :]


def _edit_lines(rng, text):
    lines = text.split("\n")
    at, other = rng.randrange(len(lines)), rng.choice(lines)
    span = rng.choice([0, 1, 1, 2, len(lines)])
    lines[at : at + span] = rng.choice([[], [], [""], [other], [other, other]])
    return "\n".join(lines)


def _edit_column(rng, text):
    """Remove, repeat or fill a column, from some line on."""
    separator = max(",;\t ", key=text.count)
    rows = [line.split(separator) for line in text.split("\n")]
    first = rng.choice([0, 1, rng.randrange(len(rows))])
    at, other = (rng.randrange(max(map(len, rows))) for _ in range(2))
    filling = rng.choice([[], [""], [rng.choice(NUMBERS)], None])
    for row in rows[first:]:
        if len(row) > at:
            row[at : at + 1] = row[other : other + 1] if filling is None else filling
    return "\n".join(map(separator.join, rows))


def _as_workbook(data):
    text = re.sub(r"[\0\r]", "", data.decode(errors="replace"))
    separator = max(",;\t", key=text.count)
    rows = csv.reader(text.split("\n")[:200], delimiter=separator)
    number = re.compile(r"-?[0-9]{1,9}(\.[0-9]+)?")
    return workbook(
        Data=[[float(x) if number.fullmatch(x) else x.lstrip("={") for x in row] for row in rows]
    )


def _damaged_archive(rng, data):
    """Damage one part of a workbook or archive, or else cut the whole short."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    except UNPACKING_ERRORS:
        parts = {}
    if not parts or rng.random() < 0.05:
        return data[: rng.randrange(len(data))]
    name = rng.choice([name for name in parts if re.search("sheet|book|String", name)] or [*parts])
    text = parts[name].decode(errors="surrogateescape")
    parts[name] = _edit_word(rng, text).encode(errors="surrogateescape")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def refusal_of(path):
    """Read a file to its end, and return the message if it is refused. Any other error escapes."""
    read = next((f for start, f in SITE_READERS.items() if path.name.startswith(start)), _ingest)
    try:
        for source in find_sources(path):
            if isinstance(source, Source):
                read(source)
    except InputError as error:
        return str(error)
    return None


def _ingest(source):
    reading = registry.read(source, ReadOptions())
    # Series and maps are read only when they are asked for.
    list(reading.series)
    for grid in reading.atlases:
        list(grid.cells)
