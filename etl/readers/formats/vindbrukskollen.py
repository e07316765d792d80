"""Vindbrukskollen, the Swedish county boards' register: the turbines that stand."""

from windyield.etl.columns.layout import Layout
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import sheets_of
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merging import merged
from windyield.etl.readers.plain import assets
from windyield.etl.readers.plain.atlas_points import SWEREF_99_TM
from windyield.etl.reading import Reading
from windyield.etl.words import squeezed, without_brackets

_KEYS = {"verkid", "status", "nkoordinat", "ekoordinat"}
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


def recognises(source: Source, options: ReadOptions) -> bool:
    return any(map(_layout, sheets_of(source, options)))


def read(source: Source, options: ReadOptions) -> Reading:
    parts = []
    for layout in filter(None, map(_layout, sheets_of(source, options))):
        table = layout.table()
        column = list(map(squeezed, table.headers)).index("status")
        table.use(column, "status")
        stands = table.text(column).str.contains(r"(?i)^uppf").fill_null(False)
        if others := int((table.kept & ~stands).sum()):
            table.note(f"Turbines that are planned, refused or dismantled, left out: {others:,}.")
        table.kept &= stands
        if table.kept.any():
            parts.append(
                (layout.sheet, assets.read_register(table, layout, "Vindbrukskollen", SWEREF_99_TM))
            )
    if not parts:
        raise source.error("no turbine in it has the status Uppfört", "Export the built turbines.")
    return merged(source, parts)


def _layout(sheet: Sheet) -> Layout | None:
    for at, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        keys = ["" if x[:1].isdecimal() else squeezed(without_brackets(x)) for x in row]
        if _KEYS.issubset(keys):
            roles = {role: [keys.index(key)] for key, role in _ROLES.items() if key in keys}
            return Layout(sheet, at, at + 1, row, roles=roles, kind="assets")
    return None
