"""Turn a header into plain words, with its heights and statistics spelt out for matching."""

import re
from collections.abc import Sequence
from functools import lru_cache

from windyield.etl.words import LONGEST_HEADER, split_words, strip_accents

NO_PERIOD_BEFORE = r"(?<!\b[1235] )(?<!\b(?:10|15|20|30|60) )(?<!ten )"
STATISTICS = {
    "sd": r"sdu?|std|stdev|stddev|stdv|sigma|dev|deviation|standard\w*|spredning|stdabw",
    "max": r"max|maxim\w+|mx|maks\w*|highest|^hi|mxgst|gusts?|gst|byvind|vindstod|peak"
    r"|extremes?",
    # In "10 min" it is the averaging period.
    "min": rf"{NO_PERIOD_BEFORE}min|minim\w+|lowest|lulls?",
    "": r"avg|ave|average|mean|medel|middel|wvc|wvt",
}
# Names that may hold no point write 82.5 m as 82p5m or 82_5m. Lower numbers are those of sensors.
_DECIMAL_HEIGHT = re.compile(
    r"(?<!\d)(?:(\d{1,3})p|(?<![Cc][Hh])(?<![Cc][Hh]_)([2-9]\d|[12]\d\d)_(?=\dm))(?=\d\d?m)"
    r"(?!\d+m[aei])"
)
# 10' and 15' are also minutes.
_FOOT_MARK = re.compile(r"(?<![\d'])(\d{1,3})['’′](?![\d'])")
_FEW_SECONDS = re.compile(r"(?<![\d.,])[1-5][ -]?s(?:ec\w*)?(?![A-Za-z])")
_JOINED_STATISTIC = re.compile(r"(?i)(?<=[0-9])(m?[nsew]{0,2}?)(std|sd|max|min|avg)\b")
_STATISTIC_IN_FRONT = re.compile(r"(?i)(?<![a-z])(?:wind)?(max|min|std|gust)(?=wind|speed|spd|dir)")
_MIN_AFTER_NUMBER = re.compile(r"(\d[\W_]*)(?:min|Min|MIN)(?![a-z])")


def has_words(pattern: str, phrase: str) -> bool:
    """Return whether a pattern matches whole words in a phrase."""
    return bool(re.search(rf"\b(?:{pattern})\b", phrase))


@lru_cache(maxsize=20_000)
def header_phrase(text: str) -> str:
    """Return a header as lower-case words with spaces between them."""
    text = _DECIMAL_HEIGHT.sub(r"\1\2.", text)
    if not re.search(r"\d ?m(?![a-z/])", text):
        text = _FOOT_MARK.sub(lambda mark: "" if mark[1] in ("10", "15") else f"{mark[1]} ft", text)
    spaced = _JOINED_STATISTIC.sub(r"\1 \2", strip_accents(text)).replace("hPa", " hpa")
    return " ".join(split_words(_STATISTIC_IN_FRONT.sub(r" \1 ", spaced)))


def with_minima_spelt_out(headers: Sequence[str]) -> list[str]:
    """Write "minimum" for each "min" that follows a height or a sensor's number, as in ws_10_min.

    Alone, that is a ten-minute mean. It is a minimum beside a column such as ws_10_max or ws_80.
    """
    statistics = "|".join(STATISTICS[name] for name in ("sd", "max", ""))

    def shape(header: str) -> str:
        return re.sub(r"[\d.,]+", "0", header_phrase(header[:LONGEST_HEADER]))

    unclear = [header for header in headers if _MIN_AFTER_NUMBER.search(header)]
    shapes = set(map(shape, headers)) if unclear else set()
    others = {" ".join(re.sub(rf"\b({statistics})\b", "", each).split()) for each in shapes}
    return [
        _MIN_AFTER_NUMBER.sub(r"\1minimum", header)
        if header in unclear
        and not has_words(statistics, shape(header))
        and " ".join(re.sub(r"\bmin\b", "", shape(header)).split()) in others
        else header
        for header in headers
    ]


def with_gusts_spelt_out(headers: Sequence[str]) -> list[str]:
    """Write "gust" for a few seconds, as in `Speed 3s`, if other columns are means over minutes."""
    if not any(re.search(r"(?i)\d[ _-]?min|avg|mean", header) for header in headers):
        return list(headers)
    means = re.compile(r"(?i)avg|mean|min|max|sd|std")
    return [each if means.search(each) else _FEW_SECONDS.sub(" gust ", each) for each in headers]
