"""Find each turbine's GAEP, and decide whether it may join the fleet regression."""

import polars as pl

from windyield.analysis.power_curve import CAPACITY_FACTOR_PCT, HOURS_PER_YEAR, SPECIFIC_POWER_W_M2
from windyield.analysis.turbines.ltm import ltm_lines

_SUMS = ("mean_index_pct", "mean_kwh", "sxx", "sxy", "syy")
_PROPERTIES = ("rated_kw", "rotor_diameter_m", "hub_height_m")
# Even the best turbine stays below this if its MWh are read as kWh.
_LEAST_CAPACITY_FACTOR_PCT = 0.1


def _selection_tests(min_periods: int) -> dict[str, pl.Expr]:
    """Return the tests that a turbine must pass, in order, keyed by the reason for failing each."""
    return {
        "missing properties": pl.all_horizontal(pl.col(_PROPERTIES).is_not_null()),
        "negative energy or downtime": ~pl.col("has_negative"),
        "no reference": pl.col("station_id").is_not_null() | (pl.col("usable_months") == 0),
        "too few periods": (pl.col("ltm_periods") >= min_periods) & pl.col("slope").is_not_null(),
        "unsuitable square": ~pl.col("in_unsuitable_square"),
        "no atlas value": pl.col("atlas_speed_ms") > 0,
        "implausible specific power": pl.col("specific_power_w_m2").is_between(
            *SPECIFIC_POWER_W_M2
        ),
        "implausible capacity factor": pl.col("capacity_factor_pct").is_between(
            _LEAST_CAPACITY_FACTOR_PCT, CAPACITY_FACTOR_PCT[1]
        ),
    }


REASONS = tuple(_selection_tests(0))
# The reasons that point to a fault in the data, and not to a lack of it.
IMPLAUSIBLE = tuple(reason for reason in REASONS if reason.startswith("implausible"))


def select_turbines(sums: pl.DataFrame, min_periods: int) -> pl.DataFrame:
    """Add each turbine's LTM line and GAEP, and in `excluded` the first test that it fails.

    `sums` has the rows of `sql/queries/turbine_sums.sql`.
    """
    lines = ltm_lines(*(sums[name].to_numpy() for name in _SUMS))
    enough = pl.col("ltm_periods") >= min_periods
    area_m2, rated_kw = pl.col("rotor_area_m2"), pl.col("rated_kw")
    failures = (
        pl.when(~passes.fill_null(False)).then(pl.lit(reason))
        for reason, passes in _selection_tests(min_periods).items()
    )
    return (
        sums.drop(_SUMS)
        .with_columns(
            pl.when(enough).then(pl.Series(values, nan_to_null=True)).alias(name)
            for name, values in lines._asdict().items()
        )
        .with_columns(
            gaep_kwh_m2=pl.col("gaep_kwh") / area_m2,
            specific_power_w_m2=1000 * rated_kw / area_m2,
            capacity_factor_pct=100 * pl.col("gaep_kwh") / (rated_kw * HOURS_PER_YEAR),
        )
        .with_columns(excluded=pl.coalesce(failures))
    )


def usable_turbines(turbines: pl.DataFrame) -> pl.DataFrame:
    """Return the rows that pass every test."""
    return turbines.filter(pl.col("excluded").is_null())


def count_exclusions(turbines: pl.DataFrame) -> dict[str, int]:
    """Count the excluded turbines by reason, in the order of the tests."""
    counts = dict(turbines["excluded"].value_counts().iter_rows())
    return {reason: counts.get(reason, 0) for reason in REASONS}
