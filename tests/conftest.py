"""The tests already fill every core, so commands get no helper processes unless a test asks."""

import os

os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
