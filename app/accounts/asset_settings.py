"""Passes the project file's time zones and event categories on to the warehouse."""

from windyield.common.errors import WindyieldError
from windyield.etl.loading import asset_settings
from windyield.etl.loading.asset_settings import AssetSettings, Calendar, EventRule
from windyield.etl.warehouse.database import Database
from windyield.settings.project_file import FILE_NAME, ProjectFile


def asset_settings_are_current(db: Database, settings: ProjectFile) -> bool:
    """Return whether the warehouse goes by the project file's zones and event categories."""
    return asset_settings.are_stored(db, _asset_settings(settings))


def store_asset_settings(db: Database, settings: ProjectFile) -> bool:
    """Store the zones and event categories if they have changed, and return whether they had."""
    if asset_settings_are_current(db, settings):
        return False
    asset_settings.store(db, _asset_settings(settings))
    return True


def _asset_settings(settings: ProjectFile) -> AssetSettings:
    """Return the settings by asset, in an order that does not depend on that of the file."""
    zones = _by_asset(settings, "timezone")
    meters = _by_asset(settings, "grid_meter", exempt=set(zones))
    # Another site may give the grid meter a zone.
    zones |= {x: zones[meter] for x, meter in meters.items() if meter in zones}
    calendars = [Calendar(x, zones.get(x), meters.get(x)) for x in sorted(zones | meters)]
    rules = {EventRule.of(None, *rule) for rule in settings.event_categories.items()}
    for site in settings.site.values():
        for rule in site.event_categories.items():
            rules |= {EventRule.of(asset_id, *rule) for asset_id in site.asset_ids}
    return AssetSettings(calendars, sorted(rules, key=repr))


def _by_asset(settings: ProjectFile, key: str, exempt: set[str] | None = None) -> dict[str, str]:
    """Return each asset's value of a site key. Two sites that disagree on one are refused."""
    found: dict[str, tuple[str, str]] = {}
    for name, site in settings.site.items():
        if value := getattr(site, key):
            for asset_id in sorted(set(site.asset_ids) - (exempt or set())):
                other_value, other = found.setdefault(asset_id, (value, name))
                if other_value != value:
                    raise WindyieldError(
                        f"{FILE_NAME}: the asset {asset_id} is in the sites {other} and {name}, "
                        f"which differ in {key}, but it can have only one set of months. Give "
                        "both sites the same timezone."
                    )
    return {asset_id: value for asset_id, (value, _) in found.items()}
