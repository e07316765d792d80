"""Bytes to text."""

import pytest

from windyield.common.errors import InputError
from windyield.etl.grid.decoding import decode


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_is_decoded_without_being_told_how(codec):
    assert decode("name = 'Mätmast Ø'\r\nx\ry".encode(codec), "a") == "name = 'Mätmast Ø'\nx\ny"


def test_another_script_needs_its_encoding_named():
    data = "a\nветер".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        decode(data, "a")
    assert decode(data, "a", "cp1251") == "a\nветер"
