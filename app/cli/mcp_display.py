"""Print long-term corrections and error studies as text."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from windyield.cli.printing import print_line, print_pairs, print_table
from windyield.common.wording import listed, num, station_name

if TYPE_CHECKING:
    from windyield.analysis.error_studies.backtest import Backtest
    from windyield.analysis.error_studies.network import Network
    from windyield.analysis.error_studies.scores import ScoreTable
    from windyield.analysis.error_studies.study import Study
    from windyield.analysis.mcp.results import McpResult


def _fixed(value: float | None, decimals: int = 2) -> str:
    """Format a number, with two decimals by default."""
    return num(value, decimals)


def show_mcp(result: "McpResult") -> None:
    """Print a long-term correction with its references, its sectors and any comparison."""
    residuals, index = result.residuals, result.wind_index
    campaign = f"{result.campaign_first_utc:%Y-%m-%d} to {result.campaign_last_utc:%Y-%m-%d}"
    long_term = f"{result.long_term_first_utc:%Y-%m-%d} to {result.long_term_last_utc:%Y-%m-%d}"
    sigma = f"{result.uncertainty_pct:.1f}% of {result.quantity}, one standard deviation"
    print_pairs(
        [
            ("Long-term mean", f"{result.long_term_mean_ms:.2f} m/s, {long_term}"),
            ("Uncertainty", "unknown" if math.isnan(result.uncertainty_pct) else sigma),
            ("Campaign mean", f"{result.campaign_mean_ms:.2f} m/s, {campaign}"),
            ("Concurrent", f"{result.concurrent_periods:,} {result.period}s"),
            ("Slope", None if result.slope is None else _fixed(result.slope, 4)),
            ("Offset", None if result.offset is None else f"{result.offset:z.3f} m/s"),
            ("Energy factor", _fixed(result.correction_factor, 4) if index else None),
            ("Wind index", f"{index.site_pct:.1f}% in the site's record" if index else None),
            ("Monthly indices", f"r {_fixed(index.monthly_correlation, 3)}" if index else None),
            ("Weibull", f"A {_fixed(result.weibull.a_ms)} m/s, k {_fixed(result.weibull.k)}"),
            (
                "Residuals",
                f"sd {residuals.sd_ms:.2f} m/s, skewness {_fixed(residuals.skewness)}, "
                f"autocorrelation {_fixed(residuals.autocorrelation)}",
            ),
        ],
        f"{result.site}, corrected to the long term by {result.method}",
    )
    print_table(
        ["Reference", "From", "To", "r²", "Weight %", "Shift h", "Best shift h"],
        [
            [
                one.label,
                one.first_utc.date(),
                one.last_utc.date(),
                _fixed(one.r2, 3),
                _fixed(one.weight_pct, 0),
                one.shift_h,
                one.best_shift_h,
            ]
            for one in result.references
        ],
        "References",
    )
    if sum(one.long_term_share_pct > 0 for one in result.by_sector) > 1:
        _show_sectors(result)
    if result.comparison:
        _show_comparison(result)
    if result.notes:
        print_line("\n" + "\n".join(result.notes))


def _show_sectors(result: "McpResult") -> None:
    names = [name.replace("_ms", "").replace("_", "-") for name in result.by_sector[0].parameters]
    rows = [
        [
            "none" if one.centre_deg is None else f"{one.centre_deg:g}°",
            f"{one.concurrent_periods:,}",
            _fixed(one.r2),
            *(_fixed(value, 3) for value in one.parameters.values()),
            _fixed(one.veer_deg, 1),
            _fixed(one.long_term_share_pct, 1),
            _fixed(one.long_term_mean_ms),
            "all-sector fit" if one.uses_all_sector_fit else "",
        ]
        for one in result.by_sector
    ]
    headers = ["Sector", "Pairs", "r²", *map(str.capitalize, names), "Veer °", "Long term %"]
    print_table([*headers, "Mean m/s", ""], rows, f"By the direction of {result.reference_label}")


def _show_comparison(result: "McpResult") -> None:
    rows = [
        [
            _label(one.method, one.quantity),
            _fixed(one.long_term_mean_ms, 3),
            *map(_fixed, (one.uncertainty_pct, one.cv_speed_rmse_pct, one.cv_energy_rmse_pct)),
        ]
        for one in result.comparison
    ]
    headers = ["Method", "Mean m/s", "Uncertainty %", "Speed RMSE %", "Energy RMSE %"]
    print_table(headers, rows, "Every method, with its error in months left out of the fit")


def _label(method: str, quantity: str) -> str:
    """Return a method's name, marked if it predicts energy and not speed."""
    return method if quantity == "speed" else f"{method} ({quantity})"


def _show_scores(table: "ScoreTable", title: str) -> None:
    """Print each method's error statistics."""
    rows = [
        [
            _label(name, one.quantity),
            *map(_fixed, (one.bias_pct, one.mae_pct, one.rmse_pct, one.cov_pct)),
            _fixed(one.coverage80_pct, 0),
            *map(_fixed, (one.energy_bias_pct, one.energy_rmse_pct)),
        ]
        for name, one in table.items()
    ]
    headers = ["Method", "Bias", "MAE", "RMSE", "COV", "In 80% interval"]
    print_table([*headers, "Energy bias", "Energy RMSE"], rows, title)


def _show_rmse(study: "Study", tables: Mapping[Any, "ScoreTable"], by: str) -> None:
    """Print each method's RMSE in one column for each of `tables`, if there are several."""
    if len(tables) < 2:
        return
    rows = [
        [
            _label(name, scores.quantity),
            *(_fixed(one[name].rmse_pct if name in one else None) for one in tables.values()),
        ]
        for name, scores in study.methods.items()
    ]
    print_table(["Method", *map(str, tables)], rows, f"RMSE by {by}, %")


def _show_study(study: "Study", heading: str) -> None:
    """Print the tables that a back-test and a network study share."""
    print_line(f"{heading}, {study.first_month:%Y-%m} to {study.last_month:%Y-%m}")
    print_line(
        f"With no correction, the COV of the campaigns' means is {_fixed(study.measured_cov_pct)}%."
    )
    _show_scores(study.methods, f"Error of {study.months}-month campaigns, %")
    _show_rmse(study, study.by_length, "campaign length in months")
    _show_rmse(study, study.by_season, f"starting season of {study.season_months}-month campaigns")
    _show_rmse(study, study.by_sectors, "number of sectors")


def show_backtest(result: "Backtest") -> None:
    """Print a back-test, with its consistent period if one could be searched for."""
    references = listed(map(station_name, result.references))
    _show_study(result, f"{result.site} from {references}: {result.windows} campaigns")
    _show_rmse(result, result.by_reference, "reference")
    period = result.consistent_period
    if period is None or period.changes.kind == "too short":
        return
    pairs = [
        (label, f"{one.start_year}-{one.end_year}, COV {_fixed(one.cov_pct)}%")
        for label, one in (
            ("Whole record", period.whole_record),
            ("Consistent period", period),
            ("Second period", period.second),
        )
    ]
    print_pairs(
        pairs,
        f"\nYearly ratios against {station_name(period.reference)}: {period.changes.describe()}",
    )
    if period.start_year != period.whole_record.start_year and result.consistent_methods:
        _show_scores(result.consistent_methods, "Error inside the consistent period, %")


def show_network(result: "Network") -> None:
    """Print a network study, with how its errors vary with correlation and distance."""
    counts = f"{len(result.stations)} stations, {result.pairs:,} pairs"
    _show_study(result, f"{counts}, {result.predictions:,} predictions a method")
    rows = [
        [label, *map(_fixed, found.values())]
        for label, found in (
            ("Correlation", result.cov_against_correlation),
            ("Distance", result.cov_against_distance),
        )
        if not math.isnan(found["cov_pct"])
    ]
    if rows:
        headers = ["Against", "All years", "Consistent period", "Second period"]
        print_table(headers, rows, "How the pairs' yearly COV varies, as Pearson's r")
