"""The base of every table in the project file."""

from pydantic import BaseModel, ConfigDict, model_validator


class Section(BaseModel):
    # An id such as 656 may be written without quotes.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _keys_in_any_case(cls, table: object) -> object:
        if not isinstance(table, dict):
            return table
        free = cls.model_fields.keys() - table.keys()
        respelt = {key.lower(): key for key in table if key.lower() in free}
        names = {key: name for name, key in respelt.items()}
        return {names.get(key, key): value for key, value in table.items()}


def each_once(names: list[str]) -> list[str]:
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{twice[0]} would count twice, so name it once")
    return names
