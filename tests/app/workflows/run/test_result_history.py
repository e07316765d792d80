"""A result is stored only when it differs from the newest version with the same key."""

from windyield.etl.warehouse.access import writing
from windyield.workflows.result_history import ResultHistory


def test_only_a_change_from_the_newest_version_is_stored(tmp_path):
    def is_stored(site_id, fingerprint):
        history = ResultHistory("store.site_results", {"site_id": site_id})
        with writing(tmp_path / "warehouse.duckdb", "test") as db:
            return history.store_if_changed(db, fingerprint, settings="{}", result="{}")

    versions = [("a", "x"), ("a", "x"), ("b", "x"), ("a", "y"), ("a", "x")]
    assert [is_stored(*each) for each in versions] == [True, False, True, True, True]
