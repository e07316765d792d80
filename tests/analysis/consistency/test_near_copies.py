from windyield.analysis.consistency.copies import group_near_copies


def test_a_copy_of_a_copy_takes_the_known_source():
    sources = {"a": "", "b": "", "node": "era5", "far": ""}
    groups = group_near_copies(sources, lambda x, y: (x, y) in {("a", "b"), ("b", "node")})
    assert groups == {"a": "era5", "b": "era5", "node": "era5", "far": "far"}


def test_known_sources_decide_however_alike_the_series_are():
    sources = {"a": "era5", "b": "merra2", "c": "era5"}
    assert group_near_copies(sources, lambda x, y: True) == sources
