"""The base of every table in the project file."""

from pydantic import BaseModel, ConfigDict, model_validator


class Section(BaseModel):
    """A table of the project file. Its keys may be in any case, and unknown ones are refused."""

    # An id such as 656 may be written without quotes.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _ignore_key_case(cls, table: object) -> object:
        if not isinstance(table, dict):
            return table
        unused_fields = cls.model_fields.keys() - table.keys()
        typed_keys = {key.lower(): key for key in table if key.lower() in unused_fields}
        names = {key: name for name, key in typed_keys.items()}
        return {names.get(key, key): value for key, value in table.items()}


def require_unique(names: list[str]) -> list[str]:
    """Return the names, or raise `ValueError` if one is repeated."""
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{repeated[0]} would count twice, so name it once")
    return names
