"""The tables of an owner's report, as the sheets of its workbook."""

from collections.abc import Callable, Iterable
from typing import Any

import polars as pl

from windyield.analysis.portfolio.results import PERIODS, Account, BudgetVariance, PortfolioResult
from windyield.common.wording import listed

Row = dict[str, Any]


def _variance(variance: BudgetVariance) -> Row:
    """Return a variance's fields, and then the part of `other_kwh` that is no gap."""
    return vars(variance) | {"unexplained_kwh": variance.unexplained_kwh}


def portfolio_tables(result: PortfolioResult) -> dict[str, pl.DataFrame]:
    """Return the workbook's tables by sheet name. An empty table is left out."""
    accounts = [
        *((each.site_id, each.name, each) for each in result.sites),
        (None, "Total", result),
    ]

    def by_site(rows_of: Callable[[Account], Iterable[Row]]) -> list[Row]:
        """Collect the rows of each site and of the total, each headed by its id and name."""
        return [
            {"site_id": key, "name": name, **row}
            for key, name, each in accounts
            for row in rows_of(each)
        ]

    site_columns = (
        "site_id",
        "name",
        "share_pct",
        "budget_basis",
        "downtime_basis",
        "wind_index_pct",
        "last_reported",
        "is_late",
        "metering_point",
        "electrical_loss_pct",
    )
    p_values = by_site(
        lambda each: (
            {"years": n, "p50_kwh": x.p50_kwh, **vars(x)} for n, x in each.horizons.items()
        )
    )
    plain_sum = [
        {"site_id": None, "name": "Plain sum", "years": n, **vars(x)}
        for n, x in result.plain_sum.items()
    ]
    sheets = {
        "Against budget": by_site(
            lambda each: ({"period": x, **_variance(getattr(each, x))} for x in PERIODS)
        ),
        "Months": by_site(lambda each: ({"month": x.month, **_variance(x)} for x in each.by_month)),
        "Sites": [{name: getattr(each, name) for name in site_columns} for each in result.sites],
        "Performance": by_site(lambda each: map(vars, each.performance)),
        "Largest losses": [vars(each) for each in result.largest_losses],
        "Availability": by_site(
            lambda each: (
                {
                    "period": period,
                    "time_pct": x.time_pct,
                    "energy_pct": x.energy_pct,
                    "excused": listed(x.excused),
                    "is_estimated": x.is_estimated,
                    "unknown_pct": x.unknown_pct,
                }
                for period, x in each.availability.items()
            )
        ),
        "Causes": [vars(each) for each in result.causes],
        "Electrical loss": [
            {"site_id": each.site_id, "name": each.name, **vars(x)}
            for each in result.sites
            for x in (each.grid_meter.months if each.grid_meter else ())
        ],
        "Forecast": by_site(
            lambda each: [
                vars(each.forecast)
                | {"standing": listed(x.asset_id for x in each.forecast.standing)}
            ]
        ),
        "Revenue": by_site(
            lambda each: (vars(x) | {"sites": listed(x.sites)} for x in each.revenue)
        ),
        "P-values": [*p_values, *plain_sum],
        "Uncertainty": [vars(each) for each in result.uncertainty],
        "Correlation": [
            {"site_id": one, "other_site_id": other, "correlation": value}
            for one, row in result.correlation.items()
            for other, value in row.items()
            if one < other
        ],
        "Limitations": [
            {"code": x.code, "severity": x.severity, "text": x.text} for x in result.limitations
        ],
    }
    return {
        name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in sheets.items() if rows
    }
