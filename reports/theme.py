"""The font, colours and branding of a report."""

from dataclasses import dataclass
from pathlib import Path

from font_source_sans_pro import font_files_ttf

FONT_FAMILY = "Source Sans Pro"
# By weight. This font's digits are all of one width.
FONT_FILES = {
    400: Path(font_files_ttf["SourceSansPro"]),
    600: Path(font_files_ttf["SourceSansProSemibold"]),
}
# The URLs by which a page refers to the fonts. Data URLs would be most of the text to parse.
FONT_URLS = {weight: f"font:{weight}" for weight in FONT_FILES}
DEFAULT_ACCENT = "#0b5578"
# The highest luminance that has a contrast of 4.5 to 1 against white.
_LIGHTEST_TEXT = 1.05 / 4.5 - 0.05


@dataclass(frozen=True)
class Theme:
    """The branding of a report: organisation, logo, accent colour and own templates."""

    organisation: str | None = None
    logo: Path | None = None
    accent: str = DEFAULT_ACCENT
    templates: Path | None = None

    @property
    def deep(self) -> str:
        """The accent, darkened as far as text and thin lines need."""
        steps = (blend(self.accent, "#000000", step / 20) for step in range(21))
        return next(colour for colour in steps if _luminance(colour) <= _LIGHTEST_TEXT)

    @property
    def tint(self) -> str:
        """A very pale version of the accent, for backgrounds."""
        return blend(self.accent, "#ffffff", 0.93)


def blend(colour: str, other: str, share: float) -> str:
    """Mix a share, from 0 to 1, of another colour into a colour. All are written #rrggbb."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (added - own)) for own, added in pairs).hex()


def _luminance(colour: str) -> float:
    """Return a colour's approximate relative luminance, from 0 for black to 1 for white."""
    red, green, blue = ((level / 255) ** 2.2 for level in bytes.fromhex(colour[1:]))
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
