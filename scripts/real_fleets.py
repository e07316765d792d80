"""Loads the public fleets that the operating estimate is tested on, each into its own project.

DATA is a folder with denmark/ and united-states/, as docs/validation/operating.md describes.
"""

from pathlib import Path

import fastexcel
import polars as pl

from windyield import Project

REGISTER_YEARS = range(2000, 2019)


def load(name: str, data: Path, work: Path) -> Project:
    """Load the fleet `name` into a project in `work`, or reuse the one that is there.

    The fleets are "us" (US plants), "dk" (Danish turbines with the national index), "dkm" (the
    same with MERRA-2) and "dky" (the Danish register's yearly energy with MERRA-2).
    """
    project, denmark = Project(work / name), data / "denmark"
    if (project.path / "warehouse.duckdb").exists():
        return project
    if name == "us":
        project.ingest(data / "united-states")
    elif name == "dk":
        project.ingest(denmark / "*.xlsx")
        national = {"kind": "index", "station": "dk", "column": {"capacity_factor": "DK"}}
        project.ingest(denmark / "windonshore.csv", **national)
    elif name == "dkm":
        project.ingest(denmark / "*.xlsx", denmark / "merra2-monthly.csv.gz")
    else:
        project.ingest(denmark / "anlaeg.xlsx", denmark / "merra2-monthly.csv.gz")
        _register_months(denmark / "anlaeg.xlsx", project).write_csv(project.path / "yearly.csv")
        project.ingest(project.path / "yearly.csv")
    return project


def _register_months(register: Path, project: Project) -> pl.DataFrame:
    """Convert the register's yearly energy to monthly rows, with all of it booked in December.

    Only turbines of 500 kW or more are kept, in the years that they stood throughout.
    """
    book, parts = fastexcel.read_excel(register), []
    for sheet in book.sheet_names:
        cells = book.load_sheet(sheet, header_row=None, dtypes="string").to_polars()
        heads = next(row for row in cells.rows() if "2000" in row)
        years = {cells.columns[heads.index(str(year))]: str(year) for year in REGISTER_YEARS}
        parts.append(cells.rename(years).select(pl.first().alias("asset_id"), *years.values()))
    standing = project.sql(
        """SELECT asset_id, year(commissioned) AS built,
            coalesce(year(decommissioned), 9999) AS gone
        FROM assets WHERE rated_kw >= 500"""
    )
    energy = pl.col("value").cast(pl.Float64).fill_null(0)
    booked = pl.when(pl.col("Month") == 12).then(energy).otherwise(0)
    return (
        pl.concat(parts)
        .unpivot(index="asset_id")
        .with_columns(Year=pl.col("variable").cast(pl.Int64))
        .join(standing, "asset_id")
        .filter(pl.col("Year").is_between("built", "gone", closed="none"))
        .join(pl.DataFrame({"Month": range(1, 13)}), how="cross")
        .select("Year", "Month", ID="asset_id", **{"Energy (kWh)": booked})
    )


def pinball_pct(rows: pl.DataFrame) -> float:
    """Return the mean pinball (quantile) loss over P50 to P99, in % of the mean yearly energy.

    It penalises levels that are too high as well as levels that are too low.
    """
    shares = {"p50_kwh": 0.5, "p75_kwh": 0.25, "p90_kwh": 0.1, "p99_kwh": 0.01}
    overs = [(pl.col("actual_kwh") - pl.col(level), share) for level, share in shares.items()]
    losses = [pl.max_horizontal(share * over, (share - 1) * over) for over, share in overs]
    return 100 * rows.select((pl.mean_horizontal(losses) / pl.col("mean_year_kwh")).mean()).item()
