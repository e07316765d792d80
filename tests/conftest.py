"""What keeps the whole suite quick."""

import gc
import os
import shutil

import pytest

# The tests already fill every core, so commands get no worker processes unless a test asks.
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("POLARS_MAX_THREADS", "1")
gc.set_threshold(10_000)


@pytest.fixture(autouse=True, scope="session")
def new_warehouses_are_copied(tmp_path_factory):
    """Building the views takes longer than most tests. Real processes still build their own."""
    from windyield.etl.warehouse import access

    empty, open_copy = tmp_path_factory.mktemp("empty") / "warehouse.duckdb", access._open_copy
    open_copy(empty).close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            access, "_open_copy", lambda x: open_copy(x if x.exists() else shutil.copy(empty, x))
        )
        yield
