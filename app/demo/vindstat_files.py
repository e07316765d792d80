"""Write the owners' reports in Vindstat's file layouts."""

import csv
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import xlsxwriter

from windyield.analysis.months import hours_in
from windyield.demo.plan import LAST_MONTH
from windyield.demo.world import World


def _as_yyyymm(month: np.datetime64) -> str:
    return str(month).replace("-", "")


def write_delivery(world: World, folder: Path, month: str = str(LAST_MONTH)) -> list[Path]:
    """Write Allmonth and the downtime table as published when `month` (YYYY-MM) was the latest.

    Each delivery repeats all earlier months, some of them corrected.
    """
    as_of = np.datetime64(month, "M")
    folder.mkdir(parents=True, exist_ok=True)
    allmonth = folder / f"Allmonth-{_as_yyyymm(as_of)}.xlsx"
    downtime = folder / f"downtime-{_as_yyyymm(as_of)}.csv"
    _write_allmonth(world, allmonth, as_of)
    _write_downtime(world, downtime, as_of)
    return [allmonth, downtime]


def _write_allmonth(world: World, path: Path, as_of: np.datetime64) -> None:
    energy = world.reports.energy_kwh.as_of(as_of)
    months = [int(_as_yyyymm(month)) for month in world.fleet.months[: energy.shape[1]]]
    turbines = world.reports.properties["rated_kw", "make", "name", "asset_id"].rows()
    with xlsxwriter.Workbook(path) as book:
        # A fixed date keeps the bytes, and so the file's hash, the same from run to run.
        book.set_properties({"created": datetime(2026, 1, 1), "comments": "Synthetic data"})
        sheet = book.add_worksheet("Allmonth")
        sheet.write_row(0, 0, ["Effekt", "Fabrikat", "Namn", "Nr", *months])
        for row, (turbine, values) in enumerate(zip(turbines, energy, strict=True), start=1):
            sheet.write_row(row, 0, [*turbine, *(None if np.isnan(kwh) else kwh for kwh in values)])


def _write_downtime(world: World, path: Path, as_of: np.datetime64) -> None:
    hours = world.reports.downtime_h.as_of(as_of)
    turbine, column = np.nonzero(~np.isnan(hours))
    year, month = np.divmod(world.fleet.months[column].astype(np.int64), 12)
    table = {
        "ID": world.fleet.turbines["asset_id"].gather(turbine),
        "YEAR": year + 1970,
        "MONTH": month + 1,
        "DOWNTIME": hours[turbine, column].astype(np.int64),
    }
    pl.DataFrame(table).write_csv(path)


def write_properties(world: World, folder: Path) -> None:
    """Write the table of the turbines' ratings, squares, rotors and hub heights."""
    headers = {
        "asset_id": "Nr",
        "rated_kw": "Nominal Power",
        "square_id": "Location",
        "rotor_diameter_m": "Diameter",
        "hub_height_m": "Height",
    }
    table = world.reports.properties.select(list(headers)).rename(headers)
    table.write_csv(folder / "properties.csv", float_precision=0)


def write_monthly_report(world: World, folder: Path) -> None:
    """Write the last month's printed report as extracted from PDF: several fields a cell."""
    energy = world.reports.energy_kwh.as_of(LAST_MONTH)
    downtime = world.reports.downtime_h.as_of(LAST_MONTH)[:, -12:]
    yearly_mwh = np.nansum(energy[:, -36:].reshape(-1, 3, 12), axis=2) / 1000
    year = int(str(LAST_MONTH)[:4])
    rows = [
        [
            *("Ny Effekt (kW)", "Fabrikat", "Nr Anläggning Placering D/H I drift", "Ber"),
            f"{year - 2} {year - 1} {year} 12mån 12mån Månad Tid Hindertid (tim)",
        ],
        ["* Hög Låg", "", "Benämning, Ort Karta (m)", "MWh", "MWh MWh MWh MWh % MWh % AHT"],
    ]
    for row, turbine in enumerate(world.reports.properties.iter_rows(named=True)):
        complete = yearly_mwh[row].all() and np.isfinite(energy[row, -1] + downtime[row, -1])
        if not complete or turbine["rotor_diameter_m"] is None:
            continue
        started = (world.fleet.months[0] + turbine["first_month"]).item()
        available_pct = f"{100 - np.nansum(downtime[row]) / 87.6:.1f}".replace(".", ",")
        on_grid_pct = 92 * (1 - downtime[row, -1] / hours_in(world.fleet.months)[-1])
        place = "{asset_id} {name},Demo {square_id} {rotor_diameter_m}/{hub_height_m:.0f}"
        years = " ".join(f"{mwh:.0f}" for mwh in yearly_mwh[row, [0, 1, 2, 2]])
        month = f"{energy[row, -1] / 1000:.0f} {on_grid_pct:.0f} {downtime[row, -1]:.0f}"
        rows.append(
            [
                f"{turbine['rated_kw']:.0f}",
                turbine["make"],
                f"{place.format(**turbine)} {started:%y%m%d}",
                f"{turbine['gaep_kwh'] / 1000:.0f}",
                f"{years} {available_pct} {month}",
            ]
        )
    path = folder / f"report-{_as_yyyymm(LAST_MONTH)}.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
