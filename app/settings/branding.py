"""The `[report]` table of the project file."""

import re

from pydantic import field_validator

from windyield.settings.section import Section


class Branding(Section):
    """The settings for how the PDFs look. Paths are relative to the project's folder."""

    organisation: str | None = None
    logo: str | None = None
    accent_colour: str | None = None
    templates: str | None = None
    credits: str | None = None

    @field_validator("accent_colour")
    @classmethod
    def _normalise_colour(cls, text: str) -> str:
        match = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", text.strip().lower())
        if not match:
            raise ValueError('write a colour such as "#0b5c7a"')
        return "#" + "".join(digit * (6 // len(match[1])) for digit in match[1])
