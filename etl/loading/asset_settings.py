"""Stores the settings that shape an asset's stored figures. Earlier ones are kept for `--as-of`."""

import re
from dataclasses import asdict, dataclass

from windyield.etl.warehouse.database import Database


@dataclass(frozen=True)
class Calendar:
    """Whose months an asset takes: those of a zone, or else those of a grid meter."""

    asset_id: str
    zone: str | None
    grid_meter: str | None


@dataclass(frozen=True)
class EventRule:
    """A category for the events whose code, message or vendor's category matches `pattern`.

    The pattern is one for ILIKE. A rule with no asset holds for all.
    """

    asset_id: str | None
    pattern: str
    category: str

    @classmethod
    def of(cls, asset_id: str | None, text: str, category: str) -> "EventRule":
        """Make a rule from a text in which * stands for anything."""
        escaped = re.sub(r"[\\%_]", r"\\\g<0>", " ".join(text.split()))
        return cls(asset_id, escaped.replace("*", "%"), category)


@dataclass(frozen=True)
class AssetSettings:
    """A row of `store.asset_settings`."""

    calendars: list[Calendar]
    event_rules: list[EventRule]


def are_stored(db: Database, settings: AssetSettings) -> bool:
    """Return whether these are the settings that the warehouse goes by."""
    query = "SELECT calendars, event_rules FROM store.asset_settings ORDER BY write_id DESC LIMIT 1"
    stored = db.records(query) or [asdict(AssetSettings([], []))]
    return stored[0] == asdict(settings)


def store(db: Database, settings: AssetSettings) -> None:
    """Store the settings, and rebuild what they change."""
    from windyield.etl.loading.refresh import refresh_asset_settings

    db.execute("DELETE FROM store.asset_settings WHERE write_id = $id", id=db.write_id)
    db.insert_row("store.asset_settings", write_id=db.write_id, **asdict(settings))
    refresh_asset_settings(db)
