"""Writes this schema version's warehouse for the tests to keep. Run it once for a new version."""

import gzip
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl

sys.path.insert(0, str(Path(__file__).parents[2]))

from support.projects import project_with, write_files
from support.scada import POWER, turbine
from support.tables import miuu_text, monthly_csv, stepped_csv
from windyield import sql

CELLS = [(57.179, 18.148), (57.2, 18.2)]
FILES = {
    "may.csv": monthly_csv([100, 200]),
    "june.csv": monthly_csv(["", 250, 300]),
    "mistake.csv": monthly_csv([9, 9, 9, 9]),
    "turbines.csv": "Nr,Nominal Power,Location,Diameter,Height\n1,850,I5i,52,55\n",
    "miuu_50m.txt": miuu_text([(*cell, 7.4, 10) for cell in CELLS]),
    "miuu_60m.txt": miuu_text([(*cell, 7.6, 10) for cell in CELLS]),
    "index.csv": "YEAR,Month,LTM Production Index\n2021,1,98\n2021,2,101\n",
    "plant.csv": stepped_csv("energy_kwh", "2021-01-01", "2021-02-01", 10),
    "mast.csv": stepped_csv("speed", "2021-01-01", "2021-01-03", lambda time: 5 + time.hour % 5),
    "curve.csv": "Wind speed (m/s),Power (kW)\n3,0\n8,300\n13,850\n25,850\n",
}
LOG = "Sensor,Start,Stop,Reason\nAll,2021-01-01 01:00,2021-01-01 03:00,Ice\n"
EVENTS = "Turbine,Start,End,Code,Message\nT1,2021-01-10 00:00,2021-01-10 12:00,7,Pitch fault\n"
CATEGORIES = '[event_categories]\n7 = "forced outage"\n'
SITE = "[site.a]\nlatitude = 57.179\nlongitude = 18.148\nhub_height_m = 55\nrotor_diameter_m = 52\n"

kept = Path(__file__).with_name(f"{sql.schema_version():03}.duckdb.gz")
if kept.exists():
    sys.exit(f"{kept.name} exists, and must stay as that version wrote it.")
with tempfile.TemporaryDirectory() as name:
    project = project_with(Path(name), FILES)
    log, _ = write_files(project.path, {"log.csv": LOG, "windyield.toml": SITE + CATEGORIES})
    project.ingest(log, station="mast")
    project.undo(3)
    # Since schema 3: a month of SCADA on a local clock, with a stop that its log explains.
    records = turbine(until="2021-02-01").gather_every(3)
    is_stopped = pl.col("Time").is_between(datetime(2021, 1, 10), datetime(2021, 1, 10, 12), "left")
    records = records.with_columns(pl.when(is_stopped).then(0).otherwise(POWER).alias(POWER))
    files = {"scada.csv": records.write_csv(), "events.csv": EVENTS}
    project.ingest(*write_files(project.path, files), timezone="UTC+1")
    assert project.run().errors == ()
    with duckdb.connect(project.path / "warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE notes AS SELECT 42 AS n")
    kept.write_bytes(gzip.compress((project.path / "warehouse.duckdb").read_bytes(), mtime=0))
