"""`simulate`: synthetic wind from three parameters, or fitted to a series."""

from windyield.analysis.weibull import Weibull, fit_weibull
from windyield.analysis.wind import simulation
from windyield.analysis.wind.climate import SEASONS, in_season
from windyield.common.errors import UsageError, WindyieldError
from windyield.inputs.measurements import read_measurements
from windyield.inputs.series import resolve_series
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.choices import require_one_of, require_within
from windyield.settings.periods import ALL_TIME, Bounds
from windyield.workspace import File, Workspace

# About 230 MB of speeds.
_MAX_CYCLES = 20_000


def simulate(
    space: Workspace,
    given: tuple[float | None, float | None, float | None],
    like: str | None,
    season: str | None,
    period: Bounds,
    cycles: int,
    seed: int,
    output: File,
) -> simulation.Simulation:
    a_ms, k, laplace = given
    check_table_name(output)
    require_within("--weibull-a", a_ms, 0.1, 50)
    require_within("--weibull-k", k, 0.5, 20)
    require_within("--laplace", laplace, 0, 2)
    require_within("--cycles", cycles, 1, _MAX_CYCLES)
    require_one_of("--season", season, SEASONS)
    if like is not None and given == (None, None, None):
        result = _fitted(space, like, season, period, cycles, seed)
    elif like is not None or a_ms is None or k is None or laplace is None:
        raise UsageError(
            "Give either --like SERIES, or all of --weibull-a, --weibull-k and --laplace."
        )
    elif season or period != ALL_TIME:
        raise UsageError("--season, --from and --to choose measurements, so they need --like.")
    else:
        result = simulation.simulate(Weibull(a_ms, k), laplace, cycles, seed)
    if output is not None:
        write_table(result.series(), output)
    return result


def _fitted(
    space: Workspace, name: str, season: str | None, period: Bounds, cycles: int, seed: int
) -> simulation.Simulation:
    with space.read() as db:
        measured = read_measurements(db, resolve_series(db, name), *period)
    speed = in_season(measured.speed, season, measured.southern) if season else measured.speed
    if result := simulation.simulate_like(name, speed, fit_weibull(speed.values), cycles, seed):
        return result
    raise WindyieldError(
        f"{name} has {simulation.relative_changes(speed).size} pairs of adjacent records from "
        f"1 m/s up. A fit needs {simulation.MIN_PAIRS}, and speeds that vary. Use a longer period."
    )
