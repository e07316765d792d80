"""The Python API."""

from windyield.api.demo import DemoMethods
from windyield.api.fetch import FetchMethods
from windyield.api.ingest import IngestMethods
from windyield.api.mast import MastMethods
from windyield.api.mcp import McpMethods
from windyield.api.monthly import MonthlyMethods
from windyield.api.operating import OperatingMethods
from windyield.api.query import QueryMethods
from windyield.api.report import ReportMethods
from windyield.api.turbines import TurbineMethods


class Project(
    DemoMethods,
    MonthlyMethods,
    FetchMethods,
    IngestMethods,
    QueryMethods,
    TurbineMethods,
    OperatingMethods,
    MastMethods,
    McpMethods,
    ReportMethods,
):
    """A project folder, with one method for each command.

    Methods return frozen results or Polars frames, and raise `WindyieldError`.
    """
