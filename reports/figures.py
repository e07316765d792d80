"""The charts of each kind of result, as figures for a notebook."""

from collections.abc import Iterator
from functools import singledispatch

from matplotlib.figure import Figure

from windyield.analysis.error_studies.study import Study
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.operating.performance import LtmSeries, OperatingDetails
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.analysis.preconstruction.assessment import MastAssessment
from windyield.analysis.preconstruction.climate import ClimateAssessment
from windyield.analysis.scada.results import ScadaResult
from windyield.analysis.site.result import SiteResult
from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.ltm import Gaep
from windyield.analysis.wind.simulation import Simulation
from windyield.analysis.wind.statistics import WindStatistics
from windyield.reports.charts import (
    error_study,
    farm,
    fleet,
    operating,
    portfolio,
    preconstruction,
    scada,
    simulation,
    site,
    wind,
)
from windyield.reports.style import chart_style
from windyield.reports.theme import DEFAULT_ACCENT

NamedFigures = Iterator[tuple[str, Figure]]


def figures_of(result: object) -> dict[str, Figure]:
    """Return a result's charts by name. A result that has none gives an empty dictionary."""
    with chart_style(DEFAULT_ACCENT):
        return dict(_charts(result))


@singledispatch
def _charts(result: object) -> NamedFigures:
    """Yield the named charts of a result. One function is registered for each type that has any."""
    yield from ()


@_charts.register
def _wind_charts(result: WindStatistics) -> NamedFigures:
    yield "distribution", wind.distribution(result)
    yield "months", wind.months(result)
    yield "daily_cycle", wind.daily_cycle(result)
    if result.sectors:
        yield "rose", wind.rose(result)
        yield "energy_rose", wind.energy_rose(result)
    if result.shear:
        yield "profile", wind.profile(result.shear)
    if result.turbulence:
        yield "turbulence", wind.turbulence(result)


@_charts.register
def _mcp_charts(result: McpResult) -> NamedFigures:
    yield "correlation", preconstruction.correlation(result)
    yield "reference_years", preconstruction.reference_years(result)


@_charts.register
def _simulation_charts(result: Simulation) -> NamedFigures:
    yield "cycle", simulation.cycle(result)


@_charts.register
def _study_charts(result: Study) -> NamedFigures:
    yield "method_errors", error_study.method_errors(result)
    yield "in_time", error_study.in_time(result)
    yield "calibration", error_study.calibration(result)


@_charts.register
def _gaep_charts(result: Gaep) -> NamedFigures:
    points = tuple(result.index_pct.tolist()), tuple(result.gross_kwh.tolist())
    yield (
        "regression",
        operating.ltm_regression(
            LtmSeries((), *points, result.slope, result.intercept), result.gaep_kwh
        ),
    )


@_charts.register
def _fleet_charts(result: Fleet) -> NamedFigures:
    yield "regression", fleet.regression(result)
    yield "polynomials", fleet.polynomials(result)


@_charts.register
def _asset_charts(result: OperatingResult) -> NamedFigures:
    yield "production", operating.production(result)
    yield "regression", operating.monthly_regression(result)
    yield "reference_years", operating.reference_years(result)
    yield "degradation", operating.degradation(result)


@_charts.register
def _site_charts(result: SiteResult) -> NamedFigures:
    yield "losses", site.losses(result)
    yield "exceedance", site.exceedance(result)
    if result.wakes:
        yield "layout", farm.layout(result.wakes, result.per_turbine, terrain=result.terrain)
        if result.wakes.by_direction:
            yield "wakes_by_direction", farm.loss_by_direction(result.wakes)
    elif result.terrain:
        yield "terrain", farm.ground(result.terrain)
    details = result.details
    if isinstance(details, OperatingDetails):
        yield from _charts(details.assessment)
    elif isinstance(details, ClimateAssessment):
        yield "rose", farm.climate_rose(details)
    elif isinstance(details, MastAssessment):
        yield "energy_by_speed", preconstruction.energy_by_speed(details)


@_charts.register
def _scada_charts(result: ScadaResult) -> NamedFigures:
    yield "months", scada.months(result)
    yield "availability", scada.availability(result)
    yield "power_curves", scada.curves(result)
    for each in result.turbines:
        yield f"records {each.asset_id}", scada.records(each)


@_charts.register
def _portfolio_charts(result: PortfolioResult) -> NamedFigures:
    yield "months", portfolio.months(result, 70)
    yield "month", portfolio.waterfall(result.month, "The month")
    yield "year_to_date", portfolio.waterfall(result.year_to_date, "Year to date")
    if result.performance:
        yield "performance", portfolio.performance(result)
