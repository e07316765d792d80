"""The `screen` command: a turbine's energy at a speed, at a point, or in the best squares."""

from typing import get_args

from windyield.analysis.turbines.checks import require_clearance
from windyield.analysis.turbines.choice import select_model
from windyield.analysis.turbines.estimate import (
    DEFAULT_HUB_HEIGHT_M,
    estimate_at_place,
    estimate_at_speed,
    rank_squares,
)
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.scores import ModelName
from windyield.analysis.turbines.screening import Screening
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.places import find_place, read_suitable_squares
from windyield.settings.choices import require_one_of, require_within
from windyield.workflows.fleet import NoFleetError, study_fleet
from windyield.workspace import Workspace


def screen(
    space: Workspace,
    sizes: tuple[float | None, float | None, float | None],
    *,
    offshore: bool,
    model: ModelName | None,
    speed: float | None,
    lat: float | None,
    lon: float | None,
    top: int | None,
) -> Screening:
    """Check the options, and screen a turbine at `speed`, at a point, or in the `top` squares.

    `sizes` are the hub height in m, the rotor diameter in m and the rated power in kW.
    """
    hub_height_m, rotor_diameter_m, rated_kw = sizes
    require_within("--speed", speed, 0.1, 30)
    require_within("--lat", lat, -90, 90)
    require_within("--lon", lon, -180, 180)
    require_within("--hub-height", hub_height_m, 1, 400)
    require_within("--rotor-diameter", rotor_diameter_m, 1, 400)
    require_within("--rated-kw", rated_kw, 0.1, 100_000)
    require_within("--top", top, 1, 100_000)
    require_one_of("--model", model, get_args(ModelName))
    if len([each for each in (speed, top, lon if lat is None else lat) if each is not None]) != 1:
        raise UsageError("Give one of --speed, --lat with --lon and --hub-height, or --top.")
    if rated_kw and not rotor_diameter_m:
        raise UsageError("--rated-kw counts only in relation to the rotor; add --rotor-diameter.")
    if top and not hub_height_m:
        hub_height_m = DEFAULT_HUB_HEIGHT_M
    require_clearance(hub_height_m, rotor_diameter_m)
    turbine = Turbine(hub_height_m, rotor_diameter_m, rated_kw, offshore=offshore)
    if speed and (model == "published" or not (model or space.warehouse.exists())):
        return estimate_at_speed(YieldModel("published", turbine), speed)
    with space.read() as db:
        if speed:
            return estimate_at_speed(choose_model(db, model, turbine), speed)
        if top and hub_height_m:
            yield_model = choose_model(db, model, turbine)
            return rank_squares(yield_model, read_suitable_squares(db, hub_height_m), top)
        if lat is None or lon is None or hub_height_m is None:
            raise UsageError("A point needs all of --lat, --lon and --hub-height.")
        place = find_place(db, lat, lon, hub_height_m)
        return estimate_at_place(choose_model(db, model, turbine), place)


def choose_model(db: Database, name: ModelName | None, turbine: Turbine) -> YieldModel:
    """Fit the fleet, and return the named yield model or the best that the data allows.

    With no name and no usable fleet the model is the published one, and carries the reason.
    """
    if name == "published":
        return YieldModel(name, turbine)
    try:
        fleet = study_fleet(db)
    except NoFleetError as error:
        if name is None:
            has_fleet = db.value("SELECT count(*) > 1 FROM internal.asset_facts")
            return YieldModel("published", turbine, why_no_fleet=str(error) if has_fleet else None)
        raise WindyieldError(f"The {name} model cannot be fitted. {error}") from None
    return select_model(name, turbine, fleet)
