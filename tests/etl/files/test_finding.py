import gzip
import hashlib
import io
import zipfile

import pytest

from windyield.common.errors import InputError
from windyield.etl.files.finding import Skipped, find_sources


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def test_a_folder_is_walked_in_order_without_hidden_and_lock_files(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "loop").symlink_to(tmp_path)
    for name in ("b.csv", "a.csv", ".hidden", "~$a.xlsx", "old/c.csv"):
        (tmp_path / name).write_text(name)
    found = [(source.name, source.named_directly) for source in find_sources(tmp_path)]
    assert found == [("a.csv", False), ("b.csv", False), ("old/c.csv", False)]


def test_archives_are_known_by_content_and_hashed_as_they_lie(tmp_path):
    packed = gzip.compress(zipped({"in/V82_1.65MW.csv.gz": gzip.compress(b"text")}))
    (tmp_path / "download").write_bytes(packed)
    for source in find_sources(tmp_path / "download"):
        assert (source.name, source.read_bytes()) == ("download/in/V82_1.65MW.csv.gz", b"text")
        assert (source.sha256, source.named_directly) == (sha256(packed), True)
        assert not source.name_was_used
        assert source.stem() == "V82_1.65MW"
    assert source.name_was_used


def test_members_of_a_larger_archive_have_their_own_hashes(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"x.csv": "1", "y.csv": "2", "__MACOSX/x.csv": "0"}))
    found = [(s.name, s.sha256, s.named_directly) for s in find_sources(tmp_path / "a.zip")]
    assert found == [("a.zip/x.csv", sha256(b"1"), False), ("a.zip/y.csv", sha256(b"2"), False)]


def test_companions_are_no_sources_but_count_in_the_hash(tmp_path):
    hashes = set()
    for table in (b"old", b"new"):
        (tmp_path / "map.shp").write_bytes(b"shapes")
        (tmp_path / "map.DBF").write_bytes(table)
        for path in (tmp_path, tmp_path / "map.shp"):
            (found,) = [(s.sha256, s.siblings("*.dbf")[0].read_bytes()) for s in find_sources(path)]
            assert found[1] == table
            hashes.add(found[0])
    assert len(hashes) == 2
    assert [type(found) for found in find_sources(tmp_path / "map.DBF")] == [Skipped]


@pytest.mark.parametrize("packed", [zipped({"x.csv": "1" * 99}), gzip.compress(bytes(range(256)))])
def test_a_cut_off_archive_stops_no_other_file(tmp_path, packed):
    (tmp_path / "a").write_bytes(packed[:-30])
    (tmp_path / "b").write_bytes(b"whole")
    sources = find_sources(tmp_path)
    with pytest.raises(InputError, match="damaged or cut off"):
        next(sources).read_bytes()
    assert next(sources).read_bytes() == b"whole"


def test_paths_in_an_archive_are_only_names(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.zip").write_bytes(zipped({"../up.csv": "1", "/top\x1b[2J.csv": "2"}))
    copies = {source.name: source.local_path() for source in find_sources(tmp_path / "in/a.zip")}
    assert sorted(copies) == ["a.zip/top?[2J.csv", "a.zip/up.csv"]
    assert not any(copy.exists() for copy in copies.values())
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in"]


def test_nesting_has_a_limit(tmp_path):
    data = b"text"
    for _ in range(4):
        data = zipped({"inner": data})
    (tmp_path / "a.zip").write_bytes(data)
    with pytest.raises(InputError, match="limit of 3"):
        next(find_sources(tmp_path / "a.zip")).read_bytes()
