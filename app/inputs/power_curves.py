"""Reads a loaded power curve."""

from windyield.analysis.power_curve import PowerCurve, choose_table
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known

_TABLE_FACTS = ("air_density_kg_m3", "description", "mode", "rotor_diameter_m")


def read_power_curve(db: Database, curve_id: str, density_kg_m3: float) -> PowerCurve:
    """The curve's table that suits the air density best."""
    known = db.column("SELECT DISTINCT curve_id FROM power_curves")
    require_known(curve_id, known, "power curve", "Load one with `windyield ingest`.")
    points = db.frame(
        "FROM power_curves WHERE curve_id = $id ORDER BY table_no, speed_ms", id=curve_id
    )
    tables = [
        PowerCurve(
            table["speed_ms"].to_numpy(),
            table["power_kw"].to_numpy(),
            **table.select(_TABLE_FACTS).row(0, named=True),
        )
        for table in points.partition_by("table_no")
    ]
    return choose_table(tables, density_kg_m3)
