"""Finds the data files under a path, and unpacks them within limits."""

from windyield.etl.files.finding import Skipped, find
from windyield.etl.files.source import Source

__all__ = ["Skipped", "Source", "find"]
