"""Loads the power curve that a site or an option names."""

from pathlib import Path

from windyield.common.errors import InputError, WindyieldError
from windyield.etl.loading import ledger
from windyield.etl.loading.loader import Loader
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.database import Database


def load_power_curve(db: Database, path: Path, *, revive: bool = False) -> str:
    """Load a power curve's file if it is new, and return its `curve_id`.

    With `revive`, a withdrawn file is loaded again. An outdated load is always read again, since it
    may lack the turbine's thrust curve or its stall regulation.
    """
    if not path.is_file():
        raise InputError(str(path), "there is no such power curve file", "Check the path.")
    loader = Loader(db, rereads=True)
    match: ledger.MatchRule = "any active" if revive else "any options"
    outcomes = list(loader.load(path, ReadOptions(kind="power-curve"), match))
    loader.finish()
    for outcome in outcomes:
        if outcome.status in ("failed", "skipped"):
            raise WindyieldError(str(outcome.message))
    query = "SELECT curve_id FROM store.power_curves WHERE load_id = $id LIMIT 1"
    curve_id = db.value(query, id=outcomes[0].load_id) if len(outcomes) == 1 else None
    if curve_id is None:
        raise InputError(
            path.name, "it is not one power curve", "Name a .wtg, .trbx, .pow or CSV curve."
        )
    current = db.value("SELECT load_id FROM power_curves WHERE curve_id = $id", id=curve_id)
    if current != outcomes[0].load_id:
        raise InputError(
            path.name,
            f"its load {outcomes[0].load_id} is withdrawn, or a later file has taken its name",
            "Load it again with `windyield ingest`, or give the two files different names.",
        )
    return str(curve_id)
