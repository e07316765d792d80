"""Decode a file's bytes as text: UTF-8, UTF-16, UTF-32 or a Windows code page."""

import codecs
import re
import unicodedata

from windyield.common.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 65_536
_CONTROL_BYTES = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])
_REMEDY = "Save it as UTF-8, or name its encoding with --encoding."
# Words of weather tables. Other East Asian code pages also decode as Shift-JIS, but not to these.
_JAPANESE = re.compile("[ぁ-んァ-ン]{2}|風速|風向|年月日|日時")
# Western words do not have four accented letters in a row.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")


def _from_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Decode bytes that are not valid UTF-8 as Windows-1252. This is a codec error handler."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windyield-cp1252", _from_cp1252)


def _wide_encoding(head: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 from a byte-order mark, or UTF-16 from its zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 0.4 * len(sample) and min(even, odd) < 0.01 * len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def is_text(head: bytes) -> bool:
    """Return whether a file's first bytes look like text."""
    if encoding := _wide_encoding(head):
        head = head.decode(encoding, "replace").encode()
    # Loggers pad their files with NULs.
    sample = head.rstrip(b"\0")
    controls = len(sample) - len(sample.translate(None, _CONTROL_BYTES))
    return (
        bool(sample)
        and not sample.startswith((b"%PDF", b"PK\x03\x04", b"PAR1", b"CDF\x01", b"CDF\x02"))
        and controls <= 1 + len(sample) / 100
        and sample.count(0) <= 1 + len(sample) / 10
    )


def decode(data: bytes, name: str, encoding: str | None = None, remedy: str = _REMEDY) -> str:
    """Decode bytes as text with composed accents, no byte-order mark and Unix line ends.

    `name` and `remedy` are for error messages. A byte-order mark overrides `encoding`.
    """
    return decode_with_notes(data, name, encoding, remedy)[0]


def decode_with_notes(
    data: bytes, name: str, encoding: str | None, remedy: str = _REMEDY
) -> tuple[str, list[str]]:
    """Decode bytes as text, and also return a note if the encoding had to be assumed."""
    notes = []
    stated = _wide_encoding(data) or (None if data.startswith(codecs.BOM_UTF8) else encoding)
    try:
        text = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(name, f"the encoding {stated!r} is not known", _REMEDY) from None
    except UnicodeDecodeError as error:
        if stated:
            line = data[: error.start].decode(stated, "replace").count("\n") + 1
            problem = f"the text is cut off, or is not {stated}"
            raise InputError(name, problem, remedy, line=line) from None
        text, code_page = _from_code_page(data, name, remedy)
        notes.append(f"The text is not UTF-8: {code_page} was assumed (--encoding).")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text.replace("\ufeff", "")), notes


def _from_code_page(data: bytes, name: str, remedy: str) -> tuple[str, str]:
    """Decode text that is not valid UTF-8, and return it with the name of the assumed encoding.

    Scripts other than Latin and Japanese are refused, because their code pages cannot be told
    apart.
    """
    sample = data[:_SAMPLE_BYTES]
    japanese = sample.decode("cp932", "replace")
    if "\ufffd" not in japanese[:-1] and _JAPANESE.search(japanese):
        return data.decode("cp932", "replace"), "Shift-JIS"
    as_utf8 = sample.decode(errors="replace")
    if re.search("[À-ÿ°]", as_utf8) and not re.search("[^\0-\x7f]{3}", as_utf8):
        # UTF-8 that was edited on Windows.
        return data.decode(errors="windyield-cp1252"), "UTF-8 mixed with Windows-1252"
    if found := _OTHER_SCRIPT.search(sample):
        line = sample.count(b"\n", 0, found.start()) + 1
        raise InputError(name, "the text is in an unknown code page", remedy, line=line)
    return data.decode("cp1252", "replace"), "Windows-1252"
