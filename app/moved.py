"""Keeps result classes importable from the modules that an earlier release had them in."""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# From the released name to today's. None is a folder that only held such modules.
MOVED = {
    "analysis.error_studies.changes": "analysis.consistency.changes",
    "analysis.error_studies.stations": "analysis.consistency.stations",
    "analysis.operating.review": "analysis.operating.performance",
    "api": None,
    "api.demo": "workflows.demo",
    "monthly": None,
    "monthly.changes": "workflows.run.changes",
    "monthly.job": "workflows.run.job",
    "studies": None,
    "studies.fetch": "workflows.fetch",
    "studies.gaep": "analysis.turbines.ltm",
    "studies.index_settings": "workflows.index",
    "studies.ingest": "workflows.ingest",
    "studies.qc": "workflows.qc",
    "studies.status": "workflows.status",
}


class MovedModules:
    """An import finder and loader, asked only when no real module has the name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "windyield" or old not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=MOVED[old] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"windyield.{new}"))
            vars(module).update({key: value for key, value in names.items() if key[0] != "_"})
