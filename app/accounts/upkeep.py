"""What every command does so that the account follows the data and the project file.

The imports are late, since a project with no SCADA or no project file needs none of them.
"""

from typing import TYPE_CHECKING

from windyield.etl.warehouse.database import Database

if TYPE_CHECKING:
    from windyield.analysis.limitations import Limitation
    from windyield.settings.project_file import ProjectFile

# Those of SCADA have their wind in a station of the same id.
_HAS_SCADA = """SELECT EXISTS (FROM derived.scada_months)
    OR EXISTS (FROM derived.meter_months SEMI JOIN derived.channels ON asset_id = station_id)"""
_HAS_SETTINGS = (
    "SELECT EXISTS (FROM store.asset_settings) OR EXISTS (FROM store.excused_categories)"
)


def update_accounts(db: Database) -> "list[Limitation]":
    """Bring the stored account up to date, and warn of the closed months that had to change."""
    if not db.value(_HAS_SCADA):
        return []
    from windyield.accounts.scada_months import update_scada_months

    return update_scada_months(db)


def follows(db: Database, settings: "ProjectFile | None") -> bool:
    """Return whether the account goes by these settings. None stands for those that are stored."""
    if settings is None:
        return True
    from windyield.accounts.asset_settings import asset_settings_are_current
    from windyield.accounts.excused import excused_are_current

    return asset_settings_are_current(db, settings) and excused_are_current(db, settings)


def catch_up(db: Database, settings: "ProjectFile | None") -> None:
    """Store changed settings, and update the account if they or an upgrade have left it behind."""
    is_behind = db.was_upgraded
    if settings is not None:
        from windyield.accounts.asset_settings import store_asset_settings
        from windyield.accounts.excused import store_excused

        store_excused(db, settings)
        is_behind |= store_asset_settings(db, settings)
    if is_behind:
        update_accounts(db)


def has_stored_settings(db: Database) -> bool:
    """Return whether a project file has ever changed the account."""
    return bool(db.value(_HAS_SETTINGS))
