"""Read the built turbines from Vindbrukskollen, the Swedish county boards' register."""

from windyield.etl.columns.layout import TableLayout
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merging import merge_sheets
from windyield.etl.readers.plain import assets
from windyield.etl.readers.plain.atlas_points import SWEREF_99_TM
from windyield.etl.reading import Reading
from windyield.etl.words import name_key, without_brackets

_REQUIRED_HEADERS = {"verkid", "status", "nkoordinat", "ekoordinat"}
_ROLES = {
    "verkid": "asset_id",
    "projekteringsomrade": "name",
    "nkoordinat": "y",
    "ekoordinat": "x",
    "navhojd": "hub_height_m",
    "rotordiameter": "rotor_diameter_m",
    "maxeffekt": "rated_kw",
    "fabrikat": "make",
    "modell": "model",
    "placering": "offshore",
    "uppfort": "commissioned",
}
_HEADER_WITHIN_ROWS = 10
# The register writes 1900-01-01. A spreadsheet may respell that date, or move it into 1899.
_UNKNOWN_DATE = r"\b(1899|1900)(\b|0101)"


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a sheet has the register's columns for turbine id, status and position."""
    return any(map(_find_layout, open_sheets(source, options)))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the turbines whose status is Uppfört (built) as assets."""
    parts = []
    for layout in filter(None, map(_find_layout, open_sheets(source, options))):
        table = layout.table()
        column = list(map(name_key, table.headers)).index("status")
        table.use(column, "status")
        is_built = table.text(column).str.contains(r"(?i)^uppf").fill_null(False)
        if excluded_count := int((table.kept & ~is_built).sum()):
            table.note(
                f"Turbines that are planned, refused or dismantled, left out: {excluded_count:,}."
            )
        table.kept &= is_built
        for dates in layout.roles.get("commissioned", []):
            _clear_unknown_dates(table, dates)
        if table.kept.any():
            parts.append(
                (layout.sheet, assets.read_register(table, layout, "Vindbrukskollen", SWEREF_99_TM))
            )
    if not parts:
        raise source.error("no turbine in it has the status Uppfört", "Export the built turbines.")
    return merge_sheets(source, parts)


def _clear_unknown_dates(table: Table, column: int) -> None:
    """Blank the register's placeholder for an unknown date."""
    text = table.text(column)
    is_unknown = text.str.contains(_UNKNOWN_DATE).fill_null(False)
    if count := int((is_unknown & table.kept).sum()):
        table.rewrite(column, text.set(is_unknown, None))
        table.note(f"Turbines dated 1900-01-01, which means that the date is unknown: {count:,}.")


def _find_layout(sheet: Sheet) -> TableLayout | None:
    """Find the header row and the role of each column, or return None for other sheets."""
    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        keys = ["" if cell[:1].isdecimal() else name_key(without_brackets(cell)) for cell in row]
        if _REQUIRED_HEADERS.issubset(keys):
            roles = {role: [keys.index(key)] for key, role in _ROLES.items() if key in keys}
            return TableLayout(
                sheet=sheet,
                header_row=index,
                first_row=index + 1,
                headers=row,
                roles=roles,
                kind="assets",
            )
    return None
