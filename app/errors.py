"""The exceptions of windyield, under the import path that programs use."""

from windyield.common.errors import InputError, NotDataError, UsageError, WindyieldError

__all__ = ["InputError", "NotDataError", "UsageError", "WindyieldError"]
