"""Recognise production tables that have one column for each asset."""

import re

from windyield.etl.cells.numbers import without_missing_words
from windyield.etl.cells.times.parts import first_cells
from windyield.etl.cells.units import known_unit, split_unit, unit_in
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, TIME_ROLES
from windyield.etl.grid.table import Table
from windyield.etl.words import quote_list, starts_with_number, strip_accents

_OUTPUT_WORDS = re.compile(
    r"(?i)(?<![^\W_])(?:(?:net|active|mean|avg)[ _]?)?"
    r"(?:energy|energi|produ[ck]tion|generation|yield|output|power|effekt)(?![^\W_])"
)
_TOTAL = re.compile(r"(?i)tot|sum(ma)?\b|i ?alt")
# These name different measures of one asset's output, and not different assets.
_NOT_AN_ASSET = re.compile(
    r"(?i)|net(to)?|actual|export\w*|meter(ed)?|scada|measured|billed|sold|raw|corrected|reported|monthly|daily"
)


def asset_columns(table: Table, layout: TableLayout) -> dict[int, tuple[str, str]]:
    """Return the asset's id and the role, energy or power, of each column that is an asset's.

    The result is empty if the table's output is not laid out with a column for each asset.
    """
    options = table.options
    has_output_role = layout.has(*ENERGY_ROLES, "power_kw")
    if has_output_role:
        role = "energy_kwh" if layout.has("energy_kwh") else "power_kw"
        columns = layout.roles.get(role, [])
    else:
        taken = {column for role in TIME_ROLES for column in layout.roles.get(role, [])}
        ignored = layout.roles.get("ignore", [])
        columns = [
            at for at, name in enumerate(table.headers) if name and at not in {*taken, *ignored}
        ]
        texts = [at for at in columns if _holds_words(table, at)]
        # Words that change from row to row are ids, so the other columns are not assets.
        has_ids = any(table.text(at).drop_nulls().n_unique() > 1 for at in texts)
        columns = [] if has_ids else [at for at in columns if at not in texts]
    names = {at: _asset_id_in(table.headers[at]) for at in columns}
    names = {at: name for at, name in names.items() if not _TOTAL.match(name)}
    has_asset_id = bool(options.asset) or layout.has(*ID_ROLES)
    if has_output_role:
        are_assets = len(set(names.values())) == len(names) > 1 and not any(
            map(_NOT_AN_ASSET.fullmatch, names.values())
        )
        if has_asset_id or not are_assets:
            return {}
        if len(names) == 2 and not (options.kind or role in mapped_headers(options)):
            raise table.error(
                f"more than one column could be its {role}: "
                f"{quote_list(table.headers[at] for at in names)}",
                f"Choose one with --column {role}=HEADER, or pass --kind production if each is an "
                "asset's.",
            )
    elif has_asset_id or not names:
        raise table.error(
            "no column is named as energy or power",
            "Pass --column energy_kwh=HEADER for each period's energy, or --column power_kw=HEADER "
            "for its mean power. A column of ids is --column asset_id=HEADER.",
        )
    table.note(
        "Each column was loaded as the output of the asset that heads it: "
        f"{quote_list(names.values(), 4)}."
    )
    return {
        at: (name or table.headers[at], role if has_output_role else _output_role(table, at))
        for at, name in names.items()
    }


def _holds_words(table: Table, column: int) -> bool:
    """Return whether a column's first rows hold words and no numbers."""
    cells = without_missing_words(first_cells(table, column)).drop_nulls()
    return len(cells) > 0 and not any(map(starts_with_number, cells))


def _asset_id_in(header: str) -> str:
    """Extract an asset's id from a header, by removing the unit and words such as "production"."""
    # A unit with a scale is taken out with all of its brackets.
    name = re.sub(r" ?[(\[][^()\[\]]*$", "", split_unit(header, ["energy", "power"])[0])
    # Splitting off the unit drops the accents, which an id keeps.
    name = header[: len(name)] if strip_accents(header).startswith(name) else name
    return _OUTPUT_WORDS.sub("", name).strip(" _-:.,")


def _output_role(table: Table, column: int) -> str:
    """Return a column's role: energy, unless its name, its unit or the remarks say power."""
    given = [known_unit(unit, "power") for unit in table.options.units.values()]
    text = f"{table.headers[column]} ({table.units[column] or ''})"
    if any(given) or split_unit(text, ["power"])[1] or re.search(r"(?i)power|effekt", text):
        return "energy_kwh" if split_unit(text, ["energy"])[1] else "power_kw"
    titles = " ".join(table.remarks())
    is_power = unit_in(titles, "power") and not unit_in(f"{titles} {text}", "energy")
    return "power_kw" if is_power else "energy_kwh"
