"""Long-term correction, and the studies of its error."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase
from windyield.studies.periods import When

if TYPE_CHECKING:
    from windyield.analysis.error_studies.backtest import Backtest
    from windyield.analysis.error_studies.network import Network
    from windyield.analysis.error_studies.study import Study
    from windyield.analysis.mcp.results import McpResult
    from windyield.etl.warehouse.database import Database
    from windyield.studies.error_studies import Setup

File = str | PathLike[str] | None


class McpMethods(ProjectBase):
    def mcp(
        self,
        site: str,
        *references: str,
        method: str = "auto",
        sectors: int = 12,
        order: int = 1,
        period: str | None = None,
        shift: float | str = 0,
        start: When = None,
        end: When = None,
        campaign_from: When = None,
        campaign_to: When = None,
        residuals: bool = False,
        seed: int = 0,
        compare: bool = False,
        output: File = None,
    ) -> "McpResult":
        """Correct a site's series to the long term. The result's `series` is a Polars frame."""
        from windyield.analysis.mcp.campaigns import FitOptions
        from windyield.analysis.mcp.correction import Request
        from windyield.analysis.mcp.registry import methods_named
        from windyield.exports import check_export_path, write_table
        from windyield.studies.mcp import study_mcp
        from windyield.studies.periods import bounds

        if output is not None:
            check_export_path(output)
        options = FitOptions(sectors, order)
        request = Request(methods_named([method])[0], options, seed if residuals else None, compare)
        dates, campaign = bounds(start, end), bounds(campaign_from, campaign_to)
        with self._read() as db:
            result = study_mcp(
                db,
                site,
                references,
                request,
                self._settings.qc,
                period=period,
                shift=shift,
                bounds=dates,
                campaign=campaign,
            )
        if output is not None:
            write_table(result.series, output)
        return result

    def backtest(
        self,
        site: str,
        *references: str,
        methods: str | Sequence[str] = (),
        months: int | Sequence[int] = 12,
        split: str = "blocks",
        sectors: int = 12,
        period: str | None = None,
        shift: float | str = 0,
        start: When = None,
        end: When = None,
        power_curve: str | None = None,
        seed: int = 0,
        pdf: File = None,
        output: File = None,
    ) -> "Backtest":
        """Predict a site's known long term from each campaign. `table` has every prediction."""
        from windyield.exports import check_export_path
        from windyield.studies.error_studies import set_up, study_backtest

        if output is not None:
            check_export_path(output)
        setup = set_up(methods, months, split, sectors, seed, period, (start, end), power_curve)
        with self._read() as db:
            result = study_backtest(db, site, references, setup, shift)
            self._write_study(db, result, [site, *result.references], setup, pdf, output, shift)
        return result

    def network(
        self,
        *stations: str,
        pairs: str = "all",
        methods: str | Sequence[str] = (),
        months: int | Sequence[int] = 12,
        split: str = "blocks",
        sectors: int = 12,
        period: str | None = None,
        start: When = None,
        end: When = None,
        power_curve: str | None = None,
        seed: int = 0,
        scheduler: str | None = None,
        progress: Callable[[int, int], None] | None = None,
        pdf: File = None,
        output: File = None,
    ) -> "Network":
        """The back-test pooled over pairs of these series, or of all stations."""
        from windyield.exports import check_export_path
        from windyield.studies.error_studies import set_up, study_network

        if output is not None:
            check_export_path(output)
        setup = set_up(methods, months, split, sectors, seed, period, (start, end), power_curve)
        with self._read() as db:
            result = study_network(
                db,
                stations,
                setup,
                pairs,
                other_sectors=pdf is not None,
                scheduler=scheduler,
                progress=progress,
            )
            self._write_study(db, result, result.stations, setup, pdf, output)
        return result

    def _write_study(
        self,
        db: "Database",
        result: "Study",
        series: Sequence[str],
        setup: "Setup",
        pdf: File,
        output: File,
        shift: float | str = 0,
    ) -> None:
        if output is not None:
            from windyield.exports import write_table

            write_table(result.table, output)
        if pdf is not None:
            from windyield.publishing import publish
            from windyield.studies.error_studies import report_context

            template, context = report_context(db, result, series, setup, shift)
            publish(template, result, pdf, self._settings.report, self.path, **context)
