"""`[report]`: how the PDFs look."""

from windyield.settings.section import Section


class Branding(Section):
    organisation: str | None = None
    logo: str | None = None
    accent_colour: str | None = None
