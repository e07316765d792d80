"""Read a power curve, from the warehouse or from a file that a layout names."""

import json

import polars as pl

from windyield.analysis.power_curve import PowerCurve, choose_table
from windyield.etl.options import ReadOptions
from windyield.etl.reading import POWER_CURVES
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.inputs.site_files import SiteFiles

_TABLE_FACTS = ("air_density_kg_m3", "description", "mode", "rotor_diameter_m")


def read_power_curve(db: Database, curve_id: str, density_kg_m3: float) -> PowerCurve:
    """Read a loaded power curve, choosing its table that is nearest to the air density."""
    known = db.column("SELECT DISTINCT curve_id FROM power_curves")
    require_known(curve_id, known, "power curve", "Load one with `windyield ingest`.")
    points = db.frame(
        "FROM power_curves WHERE curve_id = $id ORDER BY table_no, speed_ms", id=curve_id
    )
    return _table_for_density(points, density_kg_m3)


def read_curve_file(
    db: Database | None, files: SiteFiles, name: str, density_kg_m3: float
) -> PowerCurve:
    """Read a power curve from a file, choosing its table that is nearest to the air density.

    If the same file has been loaded, it is read with the options of that load.
    """
    # Imported late, since the readers take long to load and few commands need them.
    from windyield.etl.readers import registry

    with files.opened(name, "power curve") as source:
        query = (
            "SELECT options FROM loads WHERE sha256 = $hash AND status = 'active' ORDER BY "
            "load_id DESC"
        )
        load_options = json.loads((db and db.value(query, hash=source.sha256)) or "{}")
        points = registry.read(
            source, ReadOptions(**load_options | {"kind": "power-curve"})
        ).power_curves
        if points is None or points["curve_id"].n_unique() > 1:
            raise source.error(
                "it is not one power curve", "Name a .wtg, .trbx, .pow or CSV curve."
            )
    return _table_for_density(
        pl.concat([pl.DataFrame(schema=POWER_CURVES), points], how="diagonal_relaxed"),
        density_kg_m3,
    )


def _table_for_density(points: pl.DataFrame, density_kg_m3: float) -> PowerCurve:
    tables = [
        PowerCurve(
            table["speed_ms"].to_numpy(),
            table["power_kw"].to_numpy(),
            **table.select(_TABLE_FACTS).row(0, named=True),
            thrusts=None
            if table["thrust_coefficient"].has_nulls()
            else table["thrust_coefficient"].to_numpy(),
            is_stall_regulated=table["is_stall_regulated"].any(),
        )
        for table in points.partition_by("table_no")
    ]
    return choose_table(tables, density_kg_m3)
