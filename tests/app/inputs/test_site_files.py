import gzip

import pytest

from windyield.common.errors import InputError
from windyield.inputs.site_files import SiteFiles


def content_of(folder, name):
    with SiteFiles(folder, None).opened(name, "layout") as source:
        return source.read_bytes()


def test_a_packed_file_is_unpacked_or_called_damaged(tmp_path):
    packed = gzip.compress(b"X,Y\n0,0\n")
    (tmp_path / "whole.gz").write_bytes(packed)
    (tmp_path / "cut.gz").write_bytes(packed[:-9])
    assert content_of(tmp_path, "whole.gz") == b"X,Y\n0,0\n"
    with pytest.raises(InputError, match="damaged or cut off"):
        content_of(tmp_path, "cut.gz")


def test_a_name_that_no_file_can_have_is_not_found(tmp_path):
    with pytest.raises(InputError, match="no such layout"):
        content_of(tmp_path, "x" * 5000)
