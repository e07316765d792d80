"""`simulate`: synthetic wind from three parameters, or fitted to a series."""

from windyield.analysis.weibull import Weibull
from windyield.analysis.wind import simulation
from windyield.analysis.wind.climate import SEASONS
from windyield.analysis.wind.study import simulate_measured
from windyield.common.errors import UsageError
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
    """Simulate wind speeds, and write them if `output` is given.

    `given` is Weibull A, Weibull k and the Laplace scale. With `like` they are fitted to that
    series.
    """
    a_ms, k, laplace = given
    check_table_name(output)
    require_within("--weibull-a", a_ms, 0.1, 50)
    require_within("--weibull-k", k, 0.5, 20)
    require_within("--laplace", laplace, 0, 2)
    require_within("--cycles", cycles, 1, _MAX_CYCLES)
    require_one_of("--season", season, SEASONS)
    if like is not None and given == (None, None, None):
        with space.read() as db:
            measured = read_measurements(db, resolve_series(db, like), *period)
        result = simulate_measured(measured, season, cycles, seed)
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
