"""The Python API, with one method for each command.

Each method imports its workflow only when it is called, which keeps start-up quick.
"""

from collections.abc import Callable, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from windyield.analysis.operating import DRAWS, SEED
from windyield.demo import SEED as DEMO_SEED
from windyield.settings.asset_choices import AssetChoices
from windyield.settings.choices import as_list
from windyield.settings.ingest_keywords import Frame, IngestKeywords
from windyield.settings.periods import DateInput, parse_bounds
from windyield.workspace import File, Workspace

if TYPE_CHECKING:
    import polars as pl

    from windyield.analysis.turbines.scores import ModelName
    from windyield.results import (
        AssetEstimates,
        Backtest,
        DemoResult,
        FetchResult,
        Fleet,
        Gaep,
        HoldoutResult,
        IndexSettings,
        IngestResult,
        McpResult,
        Network,
        OperatingResult,
        PortfolioResult,
        QcResult,
        RunResult,
        ScadaResult,
        Screening,
        Simulation,
        SiteResult,
        Status,
        UndoResult,
        ViewResult,
        WindStatistics,
    )

# Called with the name of each step, and with how many are done of how many.
OnStep = Callable[[str], None] | None
OnCount = Callable[[int, int], None] | None


class Project:
    """A project folder, with one method for each command.

    Methods return frozen results or Polars frames, and raise `WindyieldError`.
    """

    def __init__(self, path: str | PathLike[str] = ".") -> None:
        self.path = Path(path).absolute()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.path)!r})"

    @property
    def _space(self) -> Workspace:
        return Workspace(self.path)

    def demo(self, *, seed: int = DEMO_SEED, progress: OnStep = None) -> "DemoResult":
        """Fill the folder with a made-up Swedish project, load it and write every report.

        A folder that holds another project is refused.
        """
        from windyield.workflows.demo import demo

        return demo(self._space, seed, progress)

    def init(self) -> tuple[Path, ...]:
        """Write a commented windyield.toml and inbox/, and return those that were not there."""
        from windyield.workflows.init import init

        return init(self._space)

    def run(self, *, progress: OnStep = None) -> "RunResult":
        """The monthly job. What failed is in the result's `errors`; `progress` gets each step."""
        from windyield.workflows.run.command import run

        return run(self._space, progress)

    def schedule(self, scheduler: str | None = None, *, day: int = 10, at: str = "06:00") -> str:
        """What makes `cron`, `systemd` or `windows` start `run` monthly. Nothing is installed."""
        from windyield.workflows.schedule import schedule

        return schedule(self.path, scheduler, day, at)

    def fetch(self, *, progress: OnStep = None) -> "FetchResult":
        """Bring each remote `[[source]]` up to date, as files in downloads/. `run` loads them.

        A source that fails is reported in the result. `progress` is called with each new file.
        """
        from windyield.workflows.fetch import fetch

        return fetch(self._space, progress)

    def ingest(
        self,
        *paths: str | PathLike[str] | Frame,
        name: str | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        progress: OnCount = None,
        reread: bool = False,
        **options: Unpack[IngestKeywords],
    ) -> "IngestResult":
        """Load files, folders and archives, or one Polars or pandas frame with a `name`.

        `options` are the keys of `[[source]]`.
        A refused file raises and leaves the warehouse as it was, unless `keep_going` is set.
        `reread` reads outdated loads again, and looks for their files in `paths` or the project.
        """
        from windyield.workflows.frames import as_files
        from windyield.workflows.ingest import ingest

        with as_files(self.path, paths, name, keep=not dry_run) as files:
            return ingest(
                self._space,
                files,
                options,
                dry_run=dry_run,
                keep_going=keep_going,
                progress=progress,
                reread=reread,
            )

    def undo(self, load: int) -> "UndoResult":
        """Withdraw a load. Its rows stay stored, and `run` does not bring it back."""
        from windyield.workflows.ingest import undo

        return undo(self._space, load)

    def index(
        self,
        *,
        power_curve: File = None,
        base_from: str | None = None,
        base_to: str | None = None,
        reset: bool = False,
    ) -> "IndexSettings":
        """Change how the production index is computed; with no argument, only say how."""
        from windyield.workflows.index import index

        return index(self._space, power_curve, base_from, base_to, reset)

    def status(self) -> "Status":
        """What is loaded, how fresh it is, and what the data checks found."""
        from windyield.workflows.status import status

        return status(self._space)

    def sql(self, query: str, *, output: File = None) -> "pl.DataFrame":
        """Run read-only SQL. `output` also writes the result as .csv, .parquet or .xlsx."""
        from windyield.workflows.query import sql

        return sql(self._space, query, output)

    def gaep(self, asset: str, *, reference: str | None = None, min_periods: int = 20) -> "Gaep":
        """Long-term gross energy: LTM energy regressed on the LTM index, read off at 100."""
        from windyield.workflows.gaep import gaep

        return gaep(self._space, str(asset), reference, min_periods)

    def fleet(
        self,
        *,
        reference: str | None = None,
        min_periods: int = 20,
        pdf: File = None,
        output: File = None,
    ) -> "Fleet":
        """Regress GAEP per m² on atlas speed. `output` gets the result's `per_turbine` frame."""
        from windyield.workflows.fleet import fleet

        return fleet(self._space, reference, min_periods, pdf, output)

    def screen(
        self,
        *,
        speed: float | None = None,
        lat: float | None = None,
        lon: float | None = None,
        top: int | None = None,
        hub_height: float | None = None,
        rotor_diameter: float | None = None,
        rated_kw: float | None = None,
        model: "ModelName | None" = None,
        offshore: bool = False,
    ) -> "Screening":
        """One turbine's gross energy at a mean `speed`, at a point, or in the `top` squares."""
        from windyield.workflows.screen import screen

        turbine = hub_height, rotor_diameter, rated_kw
        return screen(
            self._space,
            turbine,
            offshore=offshore,
            model=model,
            speed=speed,
            lat=lat,
            lon=lon,
            top=top,
        )

    def aep(
        self,
        asset: str,
        *,
        references: str | Sequence[str] = (),
        draws: int = DRAWS,
        seed: int = SEED,
        record_from: DateInput = None,
        long_term_from: DateInput = None,
        long_term_to: DateInput = None,
        degradation: float | None = None,
    ) -> "OperatingResult":
        """The long-term net energy of a turbine or plant, with its P75, P90 and P99.

        What is not given comes from the asset's site. With no reference, the nearest is used.
        `degradation` is the loss of each year after the first, in %.
        """
        from windyield.workflows.aep import aep

        dates = record_from, long_term_from, long_term_to
        chosen = AssetChoices(tuple(as_list(references)), *dates, degradation)
        return aep(self._space, str(asset), chosen, draws, seed)

    def aep_all(
        self,
        *,
        references: str | Sequence[str] = (),
        draws: int = DRAWS,
        seed: int = SEED,
        record_from: DateInput = None,
        long_term_from: DateInput = None,
        long_term_to: DateInput = None,
        degradation: float | None = None,
        progress: OnCount = None,
        output: File = None,
    ) -> "AssetEstimates":
        """What `aep` gives for every asset, as the rows of a Polars frame."""
        from windyield.workflows.aep_all import aep_all

        dates = record_from, long_term_from, long_term_to
        chosen = AssetChoices(tuple(as_list(references)), *dates, degradation)
        return aep_all(self._space, chosen, draws, seed, progress, output)

    def aep_holdout(
        self,
        holdout_from: str | date,
        *,
        references: str | Sequence[str] = (),
        draws: int = DRAWS,
        seed: int = SEED,
        progress: OnCount = None,
        years: int = 1,
        unknown_wind: bool = False,
        output: File = None,
    ) -> "HoldoutResult":
        """Test `aep` on every asset: fit on the months before, and score the years after.

        With `years` above 1, the mean of the first so many is scored. `table` has every row.
        """
        from windyield.workflows.holdout import checked_trial, holdout

        trial = checked_trial(holdout_from, years, unknown_wind, draws, seed)
        return holdout(self._space, trial, references, progress, output)

    def scada(
        self, *assets: str, start: DateInput = None, end: DateInput = None, pdf: File = None
    ) -> "ScadaResult":
        """Power curves, stops, lost energy and availability of these turbines, or of all."""
        from windyield.workflows.scada import scada

        return scada(self._space, [*map(str, assets)], start, end, pdf)

    def qc(self, station: str) -> "QcResult":
        """Flag a station's faulty values with the thresholds of `[qc]`. Nothing is deleted."""
        from windyield.workflows.qc import qc

        return qc(self._space, station)

    def view(
        self, station: str, *, start: DateInput = None, end: DateInput = None, output: File = None
    ) -> "ViewResult":
        """Write `reports/STATION.html`, an offline page to zoom through the records."""
        from windyield.workflows.view import view

        return view(self._space, str(station), parse_bounds(start, end), output)

    def wind(
        self,
        series: str,
        *,
        start: DateInput = None,
        end: DateInput = None,
        sectors: int = 12,
        fit: str = "empirical",
        pdf: File = None,
        output: File = None,
    ) -> "WindStatistics":
        """The statistics of a series' unflagged records. `output` writes them as a .tab."""
        from windyield.workflows.wind import wind

        return wind(
            self._space,
            series,
            parse_bounds(start, end),
            sectors=sectors,
            fit=fit,
            pdf=pdf,
            output=output,
        )

    def simulate(
        self,
        *,
        weibull_a: float | None = None,
        weibull_k: float | None = None,
        laplace: float | None = None,
        like: str | None = None,
        season: str | None = None,
        start: DateInput = None,
        end: DateInput = None,
        cycles: int = 100,
        seed: int = 0,
        output: File = None,
    ) -> "Simulation":
        """Ten-day cycles of 10-minute wind, from three parameters or fitted to a series."""
        from windyield.workflows.simulate import simulate

        given = weibull_a, weibull_k, laplace
        return simulate(
            self._space,
            given,
            like=like,
            season=season,
            period=parse_bounds(start, end),
            cycles=cycles,
            seed=seed,
            output=output,
        )

    def mcp(
        self,
        site: str,
        *references: str,
        method: str = "auto",
        sectors: int = 12,
        order: int = 1,
        period: str | None = None,
        shift: float | str = 0,
        start: DateInput = None,
        end: DateInput = None,
        campaign_from: DateInput = None,
        campaign_to: DateInput = None,
        residuals: bool = False,
        seed: int = 0,
        compare: bool = False,
        output: File = None,
    ) -> "McpResult":
        """Correct a site's series to the long term. The result's `series` is a Polars frame."""
        from windyield.workflows.mcp import mcp, request_for

        request = request_for(method, sectors, order, seed if residuals else None, compare)
        dates, campaign = parse_bounds(start, end), parse_bounds(campaign_from, campaign_to)
        return mcp(
            self._space,
            site,
            references,
            request,
            period=period,
            shift=shift,
            bounds=dates,
            campaign=campaign,
            output=output,
        )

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
        start: DateInput = None,
        end: DateInput = None,
        power_curve: str | None = None,
        seed: int = 0,
        pdf: File = None,
        output: File = None,
    ) -> "Backtest":
        """Predict a site's known long term from each campaign. `table` has every prediction."""
        from windyield.workflows.error_studies import checked_options, study_site

        options = checked_options(
            methods=methods,
            months=months,
            split=split,
            sectors=sectors,
            seed=seed,
            period=period,
            dates=(start, end),
            power_curve=power_curve,
        )
        return study_site(
            self._space, site, references, options, shift=shift, pdf=pdf, output=output
        )

    def network(
        self,
        *stations: str,
        pairs: str = "all",
        methods: str | Sequence[str] = (),
        months: int | Sequence[int] = 12,
        split: str = "blocks",
        sectors: int = 12,
        period: str | None = None,
        start: DateInput = None,
        end: DateInput = None,
        power_curve: str | None = None,
        seed: int = 0,
        scheduler: str | None = None,
        progress: OnCount = None,
        pdf: File = None,
        output: File = None,
    ) -> "Network":
        """The back-test pooled over pairs of these series, or of all stations."""
        from windyield.workflows.error_studies import checked_options, study_network

        options = checked_options(
            methods=methods,
            months=months,
            split=split,
            sectors=sectors,
            seed=seed,
            period=period,
            dates=(start, end),
            power_curve=power_curve,
        )
        return study_network(
            self._space,
            stations,
            options,
            pairing=pairs,
            scheduler=scheduler,
            progress=progress,
            pdf=pdf,
            output=output,
        )

    def assess(self, site: str, *, as_of: int | None = None, output: File = None) -> "SiteResult":
        """The numbers of `report`, with no PDF. The warehouse stays as it is.

        `output` gets a row a turbine, as .csv, .parquet or .xlsx.
        """
        from windyield.workflows.site.assess import assess

        return assess(self._space, site, as_of, output)

    def report(self, site: str, *, as_of: int | None = None, output: File = None) -> "SiteResult":
        """Assess a site of windyield.toml, store the result, and write `reports/SITE.pdf`.

        `as_of` names a load, and gives the numbers of then in `reports/SITE-as-of-LOAD.pdf`.
        """
        from windyield.workflows.site.report import report

        return report(self._space, site, as_of, output)

    def portfolio(
        self,
        key: str,
        *,
        month: str | date | None = None,
        as_of: int | None = None,
        output: File = None,
    ) -> "PortfolioResult":
        """Write the owner's report, `reports/KEY-YYYY-MM.pdf`, with a workbook beside it.

        With no `month`, it is the newest that every site has.
        """
        from windyield.workflows.portfolio.report import portfolio

        return portfolio(self._space, key, month, as_of, output)
