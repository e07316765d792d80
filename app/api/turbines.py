"""Gross energy from the fleet: one turbine's, the whole fleet's, and a new site's."""

from os import PathLike
from typing import TYPE_CHECKING, get_args

from windyield.api.base import ProjectBase
from windyield.common.errors import UsageError

if TYPE_CHECKING:
    from windyield.analysis.turbines.fleet import Fleet
    from windyield.analysis.turbines.models import ModelName
    from windyield.analysis.turbines.screening import Screening
    from windyield.studies.gaep import Gaep

_RANGES = {
    "speed": (0.1, 30),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "hub-height": (1, 400),
    "rotor-diameter": (1, 400),
    "rated-kw": (0.1, 100_000),
    "top": (1, 100_000),
}
_SHORTLIST_HUB_HEIGHT_M = 100.0


class TurbineMethods(ProjectBase):
    def gaep(self, asset: str, *, reference: str | None = None, min_periods: int = 20) -> "Gaep":
        """Long-term gross energy: LTM energy regressed on the LTM index, read off at 100."""
        from windyield.studies.gaep import study_gaep

        with self._read() as db:
            return study_gaep(db, str(asset), reference, min_periods)

    def fleet(
        self,
        *,
        reference: str | None = None,
        min_periods: int = 20,
        pdf: str | PathLike[str] | None = None,
        output: str | PathLike[str] | None = None,
    ) -> "Fleet":
        """Regress GAEP per m² on atlas speed. `output` gets the result's `per_turbine` frame."""
        from windyield.exports import check_export_path, write_table
        from windyield.studies.turbines import fleet_inputs, render_fleet, study_fleet

        target = None if output is None else check_export_path(output)
        with self._read() as db:
            fleet = study_fleet(db, reference, min_periods)
            if pdf is not None:
                render_fleet(fleet, fleet_inputs(db, fleet), self._settings.report, self.path, pdf)
        if target:
            write_table(fleet.per_turbine, target)
        return fleet

    def screen(
        self,
        *,
        speed: float | None = None,
        lat: float | None = None,
        lon: float | None = None,
        top: int | None = None,
        hub_height: float | None = None,
        rotor_diameter: float | None = None,
        rated_kw: float | None = None,
        model: "ModelName | None" = None,
    ) -> "Screening":
        """One turbine's gross energy at a mean `speed`, at a point, or in the `top` squares."""
        from windyield.analysis.turbines.models import ModelName, Turbine, YieldModel
        from windyield.studies import screening

        _check_ranges(speed, lat, lon, hub_height, rotor_diameter, rated_kw, top)
        if model not in (None, *get_args(ModelName)):
            raise UsageError(f"--model is published, fitted or extended, not {model!r}.")
        if sum(each is not None for each in (speed, top, lon if lat is None else lat)) != 1:
            raise UsageError("Give one of --speed, --lat with --lon and --hub-height, or --top.")
        if rated_kw and not rotor_diameter:
            raise UsageError(
                "--rated-kw counts only in relation to the rotor; add --rotor-diameter."
            )
        if top and not hub_height:
            hub_height = _SHORTLIST_HUB_HEIGHT_M
        turbine = Turbine(hub_height, rotor_diameter, rated_kw)
        if speed and (model == "published" or not (model or self._warehouse.exists())):
            return screening.screen_speed(YieldModel("published", turbine), speed)
        with self._read() as db:
            if speed:
                return screening.screen_speed(screening.choose_model(db, model, turbine), speed)
            if top:
                return screening.screen_squares(db, screening.choose_model(db, model, turbine), top)
            if lat is None or lon is None or hub_height is None:
                raise UsageError("A point needs all of --lat, --lon and --hub-height.")
            place = screening.find_place(db, lat, lon, hub_height)
            return screening.screen_place(db, screening.choose_model(db, model, turbine), place)


def _check_ranges(*values: float | None) -> None:
    for (option, (low, high)), value in zip(_RANGES.items(), values, strict=True):
        if value is not None and not low <= value <= high:
            raise UsageError(f"--{option} must lie between {low:,} and {high:,}, not {value:g}.")
