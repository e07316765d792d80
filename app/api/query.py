"""Asking the warehouse."""

from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase

if TYPE_CHECKING:
    import polars as pl


class QueryMethods(ProjectBase):
    def sql(self, query: str) -> "pl.DataFrame":
        """Run read-only SQL."""
        import polars as pl

        from windyield.studies.query import relation, sql_errors

        with self._read() as db, sql_errors():
            return pl.DataFrame(relation(db, query))
