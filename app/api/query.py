"""Asking the warehouse."""

from os import PathLike
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase

if TYPE_CHECKING:
    import polars as pl

    from windyield.studies.status import Status


class QueryMethods(ProjectBase):
    def sql(self, query: str, *, output: str | PathLike[str] | None = None) -> "pl.DataFrame":
        """Run read-only SQL. `output` also writes the result as .csv, .parquet or .xlsx."""
        import polars as pl

        from windyield.exports import check_export_path, write_table
        from windyield.studies.query import as_frame, relation, sql_errors

        target = None if output is None else check_export_path(output)
        with self._read() as db, sql_errors():
            result = relation(db, query)
            frame = pl.DataFrame() if result is None else as_frame(result)
        if target:
            write_table(frame, target)
        return frame

    def status(self) -> "Status":
        """What is loaded, how fresh it is, and what the data checks found."""
        from windyield.studies.status import status

        with self._read() as db:
            return status(db)
