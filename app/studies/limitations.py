"""Puts a result's limitations in the order in which a reader needs them."""

from collections.abc import Iterable, Sequence

from windyield.analysis.site.result import InputFile, Limitation


def ranked_limitations(
    limitations: Iterable[Limitation], inputs: Sequence[InputFile]
) -> tuple[Limitation, ...]:
    """The most serious first, each once. Synthetic input leads."""
    by_text: dict[str, Limitation] = {}
    for limitation in (*_synthetic(inputs), *limitations):
        by_text.setdefault(limitation.text, limitation)
    return tuple(sorted(by_text.values(), key=lambda limitation: -limitation.severity))


def _synthetic(inputs: Sequence[InputFile]) -> list[Limitation]:
    made_up = sum(bool(row["synthetic"]) for row in inputs)
    share = "The input is" if made_up == len(inputs) else "Part of the input is"
    text = f"{share} synthetic, so these figures describe no real site and support no decision."
    return [Limitation(text, 3)] if made_up else []
