"""Measure how much La Haute Borne's account depends on the order in which its months are loaded.

python scripts/measure_closed_months.py SCADA.csv.gz TURBINES.csv
"""

import sys
import tempfile
from pathlib import Path

import polars as pl

from windyield import Project

KEY = ["asset_id", "month"]
ACCOUNT = "FROM energy_accounts WHERE coverage_pct > 50 ORDER BY ALL"


def month_by_month(folder, scada, turbines):
    """Return the last account, and how many closed months a later load changed."""
    records, project, closed = pl.read_csv(scada, infer_schema=False), Project(folder), {}
    project.ingest(turbines)
    changed = set()
    for (month,), part in records.group_by(pl.col("Date_time").str.head(7), maintain_order=True):
        part.write_csv(folder / f"{month}.csv")
        project.ingest(folder / f"{month}.csv", timezone="Europe/Paris")
        for row in project.sql(ACCOUNT).filter("is_closed").iter_rows():
            if closed.setdefault(row[:2], row) != row:
                changed.add(row[:2])
    return project.sql(ACCOUNT), len(changed)


def main(scada, turbines):
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        project = Project(one)
        project.ingest(scada, turbines)
        whole = project.sql(ACCOUNT)
        monthly, changed = month_by_month(Path(other), scada, turbines)
    print(f"{monthly.height} turbine-months, of which later loads changed {changed} closed ones")
    for name in ("energy_kwh", "lost_kwh", "energy_availability_pct", "time_availability_pct"):
        both = whole.join(monthly, KEY).select(name, f"{name}_right")
        most = (both[:, 0] - both[:, 1]).abs().max()
        sums = f"{both[:, 0].sum():.0f} and {both[:, 1].sum():.0f}; " * name.endswith("kwh")
        print(f"{name}: {sums}a month differs by up to {most:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
