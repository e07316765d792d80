"""Assesses a site, whatever its kind, and renders the report."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from windyield.analysis.site.losses import waterfall
from windyield.analysis.site.result import Estimate, Kind, SiteResult
from windyield.analysis.site.uncertainty import CATEGORIES
from windyield.etl.warehouse.database import Database
from windyield.settings.branding import Branding
from windyield.settings.site import Site
from windyield.studies.sites.frame import site_result


def assess(db: Database, site_id: str, site: Site, curve_id: str | None) -> SiteResult:
    """Only reads. The result holds no time of day and no path of the machine."""
    return site_result(site_id, site, *_estimate(db, site, curve_id))


def _estimate(db: Database, site: Site, curve_id: str | None) -> tuple[Kind, Estimate]:
    if site.asset:
        from windyield.studies.sites import operating

        return "operating", operating.estimate(db, site, curve_id)
    if site.mast:
        from windyield.studies.sites import preconstruction

        return "pre-construction", preconstruction.estimate(db, site, curve_id)
    from windyield.studies.sites import screening

    return "screening", screening.estimate(db, site, curve_id)


def render(result: SiteResult, branding: Branding, folder: Path, path: str | PathLike[str]) -> None:
    from windyield.publishing import publish

    counted = {term.category for term in result.uncertainty}
    publish(
        "site/frame.html",
        result,
        path,
        branding,
        folder,
        inputs=result.inputs,
        settings=_flattened({"site": result.site_id} | result.site),
        limitations=result.limitations,
        details=result.details,
        loss_steps=waterfall(result.gross_kwh, result.losses),
        lost_kwh=result.gross_kwh - result.p50_kwh,
        without_term=[name.replace("_", " ") for name in CATEGORIES if name not in counted],
    )


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= _flattened(value, f"{key}.")
        elif value not in (None, []):
            flat[prefix + key] = f"{value:.10g}" if isinstance(value, float) else value
    return flat
