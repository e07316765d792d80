import pytest

from windyield import WindyieldError
from windyield.analysis.farm.size import check_size


def test_the_limit_covers_the_farm_and_its_neighbours_together():
    check_size(500, 2000)
    with pytest.raises(WindyieldError, match="2,501 turbines, and the limit is 2,500"):
        check_size(2501)
    with pytest.raises(WindyieldError, match=r"2,001 neighbours within reach.*farthest"):
        check_size(500, 2001)
