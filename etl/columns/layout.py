"""The layout of a plain table: where it starts, and the role of each column."""

from dataclasses import dataclass, field

from windyield.etl.columns.mapping import column_named, mapped_headers
from windyield.etl.columns.roles import Roles
from windyield.etl.columns.turbine_sets import TurbineSets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import Kind
from windyield.etl.words import quote_list


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    """The position of a table in its sheet, with its headers, units, column roles and kind."""

    sheet: Sheet
    header_row: int
    first_row: int
    headers: list[str]
    units: list[str | None] = field(default_factory=list)
    roles: Roles = field(default_factory=dict)
    # The columns whose header is a month, with or without its year, or the year of a row's month.
    months: list[int] = field(default_factory=list)
    # The wind quantities that the table has, such as speed and direction.
    wind: frozenset[str] = frozenset()
    kind: Kind | None = None
    # For SCADA with a set of columns for each turbine: the sets.
    turbines: TurbineSets = field(default_factory=dict)
    # For the layout of one such set: its table, whose cells are parsed once for all the turbines.
    turbine_table: Table | None = None

    def has(self, *roles: str) -> bool:
        """Return whether some column has any of these roles."""
        return any(role in self.roles for role in roles)

    @property
    def is_timed(self) -> bool:
        """Whether the table has columns that date its rows."""
        is_dated = self.has("year") and self.has("day_of_year")
        return is_dated or self.has("time", "date", "start", "stop", "month")

    def table(self) -> Table:
        """Build the table that this layout describes."""
        if self.turbine_table:
            return self.turbine_table.trial()
        table = Table(self.sheet, self.header_row, self.first_row, None, self.headers)
        table.units = self.units or table.units
        return table


def column_of(table: Table, layout: TableLayout, *roles: str) -> int | None:
    """Return the column with the first of these roles that the table has, or None.

    A role that --column maps comes first. Several columns in that role are refused.
    """
    mapped = mapped_headers(table.options)
    for role in sorted(roles, key=lambda role: role not in mapped):
        columns = [column_named(table, header) for header in mapped.get(role, ())]
        columns = columns or layout.roles.get(role, [])
        if len(columns) > 1:
            headers = quote_list(table.headers[column] for column in columns)
            problem = f"more than one column could be its {role}: {headers}"
            raise table.error(problem, f"Choose one with --column {role}=HEADER.")
        if columns:
            return columns[0]
    return None
