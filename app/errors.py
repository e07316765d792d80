"""The errors, under the names that programs import."""

from windyield.common.errors import InputError, NotDataError, UsageError, WindyieldError

__all__ = ["InputError", "NotDataError", "UsageError", "WindyieldError"]
