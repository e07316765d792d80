"""Try to read an .xls workbook in a process of its own.

The workbook reader reserves as much memory as a damaged file claims to need. If that fails, it ends
the whole process, and no exception can be caught. This file is also the script of that trial.
"""

import subprocess
import sys
from contextlib import suppress

_MAX_MEMORY_BYTES, _MAX_SECONDS = 3 * 2**30, 300
_STARTED = b"started"


def fails_to_read(data: bytes) -> bool:
    """Return whether reading this workbook fails, crashes or does not end."""
    try:
        trial = subprocess.run(
            [sys.executable, __file__],
            input=data,
            capture_output=True,
            timeout=_MAX_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return True
    # A trial that could not start says nothing about the file.
    return trial.returncode != 0 and trial.stdout == _STARTED


def _read_from_stdin() -> None:
    import fastexcel

    if sys.platform != "win32":
        import resource

        # A lower limit may be in force already.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    data = sys.stdin.buffer.read()
    sys.stdout.buffer.write(_STARTED)
    sys.stdout.flush()
    book = fastexcel.read_excel(data)
    for name in book.sheet_names:
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")


if __name__ == "__main__":
    _read_from_stdin()
