"""The types that `Project` returns, in one public place."""

from windyield.analysis.error_studies.backtest import Backtest
from windyield.analysis.error_studies.network import Network
from windyield.analysis.limitations import Limitation
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.operating.holdout import HoldoutResult
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.analysis.scada.results import ScadaResult
from windyield.analysis.site.result import SiteResult
from windyield.analysis.site.uncertainty import Horizon
from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.ltm import Gaep
from windyield.analysis.turbines.screening import Screening
from windyield.analysis.wind.simulation import Simulation
from windyield.analysis.wind.statistics import WindStatistics
from windyield.common.result import Result
from windyield.workflows.aep_all import AssetEstimates
from windyield.workflows.demo import DemoResult
from windyield.workflows.fetch import FetchResult
from windyield.workflows.index import IndexSettings
from windyield.workflows.ingest import UndoResult
from windyield.workflows.load_checks import IngestResult
from windyield.workflows.qc import QcResult
from windyield.workflows.run.job import RunResult
from windyield.workflows.status import Status
from windyield.workflows.view import ViewResult

__all__ = [
    "AssetEstimates",
    "Backtest",
    "DemoResult",
    "FetchResult",
    "Fleet",
    "Gaep",
    "HoldoutResult",
    "Horizon",
    "IndexSettings",
    "IngestResult",
    "Limitation",
    "McpResult",
    "Network",
    "OperatingResult",
    "PortfolioResult",
    "QcResult",
    "Result",
    "RunResult",
    "ScadaResult",
    "Screening",
    "Simulation",
    "SiteResult",
    "Status",
    "UndoResult",
    "ViewResult",
    "WindStatistics",
]
