"""The floor for loading: DuckDB reads the files into a table, and checks nothing."""

import sys
import tempfile

import duckdb

with tempfile.TemporaryDirectory() as folder, duckdb.connect(f"{folder}/floor.duckdb") as db:
    db.execute("CREATE TABLE loaded AS FROM read_csv($files)", {"files": sys.argv[1:]})
