"""The long-term energy of operating assets."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING

from windyield.analysis.operating import DRAWS, SEED
from windyield.api.base import ProjectBase
from windyield.common.errors import UsageError

if TYPE_CHECKING:
    from windyield.analysis.operating.holdout import HoldoutResult
    from windyield.analysis.operating.results import OperatingResult

_FEWEST_DRAWS, _MOST_DRAWS = 100, 100_000


class OperatingMethods(ProjectBase):
    def aep(
        self,
        asset: str,
        *,
        references: str | Sequence[str] = (),
        draws: int = DRAWS,
        seed: int = SEED,
    ) -> "OperatingResult":
        """The long-term net energy of a turbine or plant, with its P75, P90 and P99.

        With no `references`, those of the asset's site are used, else the nearest.
        """
        from windyield.studies.operating.estimate import study_asset

        stations = _checked(references, draws)
        if not stations and (self.path / "windyield.toml").exists():
            sites = self._settings.site.values()
            stations = next((site.references for site in sites if site.asset == str(asset)), [])
        with self._read() as db:
            return study_asset(db, str(asset), stations, draws, seed)[0]

    def aep_holdout(
        self,
        holdout_from: str | date,
        *,
        references: str | Sequence[str] = (),
        draws: int = DRAWS,
        seed: int = SEED,
        progress: Callable[[int, int], None] | None = None,
    ) -> "HoldoutResult":
        """Test `aep` on every asset: fit on the months before, and score the years after."""
        from windyield.studies.operating.holdout import study_holdout
        from windyield.studies.periods import first_of_month

        stations, first_month = _checked(references, draws), first_of_month(holdout_from)
        with self._read() as db:
            return study_holdout(db, first_month, stations, draws, seed, progress)


def _checked(references: str | Sequence[str], draws: int) -> list[str]:
    if not _FEWEST_DRAWS <= draws <= _MOST_DRAWS:
        raise UsageError(f"Draws must be from {_FEWEST_DRAWS} to {_MOST_DRAWS:,}, not {draws:,}.")
    return [references] if isinstance(references, str) else list(dict.fromkeys(references))
