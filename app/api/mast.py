"""Checking, describing and imitating measured wind."""

from os import PathLike
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase
from windyield.common.errors import UsageError

if TYPE_CHECKING:
    from windyield.analysis.wind.simulation import Simulation
    from windyield.analysis.wind.statistics import WindStatistics
    from windyield.studies.periods import When
    from windyield.studies.qc import QcResult


class MastMethods(ProjectBase):
    def qc(self, station: str) -> "QcResult":
        """Flag a station's faulty values with the thresholds of `[qc]`. Nothing is deleted."""
        from windyield.studies.qc import check_station

        settings = self._settings.qc
        with self._write("qc") as db:
            return check_station(db, station, settings)

    def wind(
        self,
        series: str,
        *,
        start: "When" = None,
        end: "When" = None,
        sectors: int = 12,
        fit: str = "empirical",
        pdf: str | PathLike[str] | None = None,
    ) -> "WindStatistics":
        """The statistics of `STATION` or `STATION:CHANNEL`, from its unflagged records."""
        from windyield.studies.periods import bounds
        from windyield.studies.wind import report_context, study_wind

        settings = self._settings
        with self._read() as db:
            result = study_wind(db, series, bounds(start, end), sectors, fit, settings.qc)
            if pdf is not None:
                from windyield.publishing import publish

                context = report_context(db, result)
                publish("wind.html", result, pdf, settings.report, self.path, **context)
        return result

    def simulate(
        self,
        *,
        weibull_a: float | None = None,
        weibull_k: float | None = None,
        laplace: float | None = None,
        like: str | None = None,
        season: str | None = None,
        start: "When" = None,
        end: "When" = None,
        cycles: int = 100,
        seed: int = 0,
        output: str | PathLike[str] | None = None,
    ) -> "Simulation":
        """Ten-day cycles of 10-minute wind, from three parameters or fitted to a series."""
        from windyield.analysis.weibull import Weibull
        from windyield.exports import check_export_path, write_table
        from windyield.studies.periods import bounds
        from windyield.studies.wind import simulate_from, simulate_like

        target = None if output is None else check_export_path(output)
        if like is not None and (weibull_a, weibull_k, laplace) == (None, None, None):
            with self._read() as db:
                result = simulate_like(db, like, bounds(start, end), season, cycles, seed)
        elif like is not None or weibull_a is None or weibull_k is None or laplace is None:
            raise UsageError(
                "Give either --like SERIES, or all of --weibull-a, --weibull-k and --laplace."
            )
        elif season or start or end:
            raise UsageError("--season, --from and --to choose measurements, so they need --like.")
        else:
            result = simulate_from(Weibull(weibull_a, weibull_k), laplace, cycles, seed)
        if target:
            write_table(result.series(), target)
        return result
