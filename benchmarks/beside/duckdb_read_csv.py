"""The floor for loading: DuckDB reads the files into a table, and checks nothing."""

import sys
import tempfile

import duckdb

files = sys.argv[1:]
# Types are taken from the first files, where a column may happen to hold only whole numbers.
types = ", auto_type_candidates = ['TIMESTAMP', 'DOUBLE']" if files[1:] else ""
with tempfile.TemporaryDirectory() as folder, duckdb.connect(f"{folder}/floor.duckdb") as db:
    db.execute(f"CREATE TABLE loaded AS FROM read_csv($files{types})", {"files": files})
