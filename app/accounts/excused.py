"""Passes the categories that each site excuses from availability on to the warehouse."""

from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.settings.project_file import FILE_NAME, ProjectFile


def excused_are_current(db: Database, settings: ProjectFile) -> bool:
    """Return whether the warehouse excuses the categories that the project file does."""
    stored = db.value("SELECT arg_max(assets, write_id) FROM store.excused_categories")
    return bool((stored or []) == _by_asset(settings))


def store_excused(db: Database, settings: ProjectFile) -> None:
    """Store the excused categories if they have changed."""
    if not excused_are_current(db, settings):
        db.execute("DELETE FROM store.excused_categories WHERE write_id = $id", id=db.write_id)
        db.insert_row("store.excused_categories", write_id=db.write_id, assets=_by_asset(settings))


def _by_asset(settings: ProjectFile) -> list[dict[str, object]]:
    """Return the assets whose site has the key. Two sites that disagree on one are refused."""
    found: dict[str, tuple[list[str], str]] = {}
    for name, site in settings.site.items():
        for asset_id in site.asset_ids if site.excused is not None else ():
            categories: list[str] = sorted(set(site.excused or ()))
            other_categories, other = found.setdefault(asset_id, (categories, name))
            if other_categories != categories:
                raise WindyieldError(
                    f"{FILE_NAME}: the asset {asset_id} is in the sites {other} and {name}, which "
                    "excuse different categories. Give both sites the same list."
                )
    return [{"asset_id": name, "categories": found[name][0]} for name in sorted(found)]
