import pytest

from support.readings import Reader


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)
