"""A site's report."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase

if TYPE_CHECKING:
    from windyield.analysis.site.result import SiteResult


class ReportMethods(ProjectBase):
    def report(
        self, site: str, *, as_of: int | None = None, output: str | PathLike[str] | None = None
    ) -> "SiteResult":
        """Assess a site of windyield.toml, store the result, and write `reports/SITE.pdf`.

        `as_of` names a load, and gives the numbers of then in `reports/SITE-as-of-LOAD.pdf`.
        """
        from windyield.etl.warehouse.access import scratch_copy
        from windyield.monthly import site_results
        from windyield.monthly.report_folder import ReportFolder
        from windyield.studies.sites.assessment import render

        settings, path = self._settings, self._report_path(site, as_of, output)
        if as_of is not None:
            with scratch_copy(self._warehouse) as scratch:
                result = site_results.assess_as_of(scratch, self.path, site, settings, as_of)
            render(result, settings.report, self.path, path)
            return result
        site_results.site_named(settings, site)
        with self._write("report") as db:
            assessed = site_results.assess_and_store(db, self.path, site, settings)
            if not assessed.is_new:
                db.discard()
        render(assessed.result, settings.report, self.path, path)
        if output is None:
            ReportFolder(self.path, settings.report).record(path, assessed.fingerprint)
        return assessed.result

    def _report_path(
        self, site: str, as_of: int | None, output: str | PathLike[str] | None
    ) -> Path:
        from windyield.monthly.report_folder import report_path

        name = site if as_of is None else f"{site}-as-of-{as_of}"
        return report_path(self.path, name) if output is None else Path(output)
