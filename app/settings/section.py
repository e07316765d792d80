"""The base of every table in the project file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    # An id such as 656 may be written without quotes.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )
