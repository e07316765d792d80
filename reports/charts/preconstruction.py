"""Charts of the long-term wind and the gross energy."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction.assessment import MastAssessment
from windyield.analysis.preconstruction.energy import GrossEnergy
from windyield.common.wording import MONTHS
from windyield.reports.style import (
    ACCENT,
    GREY,
    HALF_MM,
    SECOND,
    legend,
    new_chart,
    new_panels,
    scatter,
    shades,
)

_MAX_LABEL_LENGTH = 40


def correlation(mcp: McpResult) -> Figure:
    """Draw the mast's speed against the reference's, in the concurrent periods."""
    figure, axes = new_chart("Reference, m/s", "Mast, m/s", width_mm=HALF_MM)
    scatter(axes, mcp.concurrent["reference_ms"].to_numpy(), mcp.concurrent["site_ms"].to_numpy())
    axes.set(xlim=(0, None), ylim=(0, None))
    return figure


def reference_years(mcp: McpResult) -> Figure:
    """Draw each reference's yearly speeds in % of its mean, with the campaign's years shaded."""
    figure, axes = new_chart("Year", "Speed, % of its own mean", width_mm=HALF_MM)
    first, last = mcp.campaign_first_utc.year, mcp.campaign_last_utc.year
    axes.axvspan(first - 0.5, last + 0.5, color=shades()(0), alpha=0.6, linewidth=0)
    labels = mcp.consistency.labels
    for name in mcp.consistency.yearly_means_ms:
        shares_pct = mcp.consistency.yearly_means_pct(name)
        label = labels[name][:_MAX_LABEL_LENGTH]
        axes.plot(mcp.consistency.years, shares_pct, "o-", markersize=2, linewidth=1, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    legend(axes, fontsize=7, ncols=max(1, 56 // (6 + max(map(len, labels.values())))))
    return figure


def energy_by_speed(assessment: MastAssessment) -> Figure:
    """Draw the power curve, and the shares of time and of energy by wind speed."""
    figure, (power, shares) = new_panels(1, 2, height_mm=52, sharex=True)
    curve, turbine = assessment.power_curve, assessment.turbine
    fine_ms = np.linspace(0, curve.cut_out_ms + 2, 400)
    power.plot(fine_ms, curve.power_kw(fine_ms, assessment.air_density.mean_kg_m3), color=ACCENT)
    power.set(
        xlabel="Speed at the hub, m/s", ylabel="Power, kW", xlim=(0, fine_ms[-1]), ylim=(0, None)
    )
    time_pct, energy_pct = turbine.time_by_speed_pct, turbine.energy_by_speed_pct
    edges = np.arange(time_pct.size + 1) - 0.5
    shares.stairs(time_pct, edges, fill=True, color=shades()(0.25), label="Time")
    shares.stairs(energy_pct, edges, color=SECOND, linewidth=1.4, label="Energy")
    shares.set(xlabel="Speed at the hub, m/s", ylabel="Share in each 1 m/s, %")
    legend(shares)
    return figure


def energy_by_time(turbine: GrossEnergy) -> Figure:
    """Draw a turbine's gross energy by year, and its mean power by calendar month."""
    figure, (years, months) = new_panels(1, 2, height_mm=54, width_ratios=(3, 2))
    energies_mwh = [year.energy_kwh / 1000 for year in turbine.years]
    years.bar([year.year for year in turbine.years], energies_mwh, color=ACCENT, width=0.7)
    years.axhline(turbine.energy_kwh / 1000, color=GREY, linewidth=0.8, linestyle="--")
    years.set(xlabel="Year", ylabel="Gross energy, MWh a turbine")
    years.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    months.bar(range(12), turbine.monthly_mean_kw, color=shades()(0.25), width=0.7)
    months.set_xticks(range(12), [name[0] for name in MONTHS])
    months.set(xlabel="Month", ylabel="Mean gross power, kW")
    return figure
