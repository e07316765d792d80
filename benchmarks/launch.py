"""Runs a command, then prints its seconds and peak bytes as the last words on stderr."""

import os
import sys
import time

started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print("", time.perf_counter() - started, peak_bytes, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
