"""Runs a process, and measures its time and peak memory."""

import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import psutil

WINDYIELD = Path(sys.executable).with_name("windyield")
BESIDE, RELEASE = Path(__file__).with_name("beside"), "678fcd8"
PEERS = {
    "brightwind": "brightwind==2.7.0",
    "openoa": "openoa==3.2",
    "py_wake": "py_wake==2.6.20 h5py",
}
_REPEATED_UP_TO_S = 10
Word = str | int | Path


@dataclass(frozen=True)
class Cost:
    """The wall time and peak memory of one process, with what it printed."""

    seconds: float
    peak_gb: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.{2 if self.seconds < 10 else 1}f} s, {self.peak_gb:.2f} GB"


@dataclass(frozen=True)
class Row:
    """A row of the main table: one piece of work, beside the first release and peers."""

    HEADER: ClassVar = (
        "| Work | Measured | First release | Peers and floors |\n" + "| --- " * 4 + "|"
    )
    work: str
    cost: Cost
    beside: str = ""
    release: Cost | None = None

    def line(self) -> str:
        """Return the row as Markdown."""
        then = (
            f"{self.release}: {self.release.seconds / self.cost.seconds:.1f}× as long"
            if self.release
            else ""
        )
        return f"| {self.work} | {self.cost} | {then} | {self.beside} |"


@dataclass(frozen=True)
class Growth:
    """A row of the table that compares a small job with a large one."""

    HEADER: ClassVar = "| Work | Small | Large | Job | Time | Memory |\n" + "| --- " * 6 + "|"

    work: str
    small: Cost
    large: Cost
    job_ratio: float = 10

    def line(self) -> str:
        """Return the row as Markdown."""
        ratios = (
            self.job_ratio,
            self.large.seconds / self.small.seconds,
            self.large.peak_gb / self.small.peak_gb,
        )
        cells = (self.work, str(self.small), str(self.large), *(f"{each:.1f}×" for each in ratios))
        return f"| {' | '.join(cells)} |"


def measure(*command: Word) -> Cost:
    """Run a command, and return its cost.

    The peak is the larger of the kernel's figure and the sampled sum over child processes.
    """
    sampled, ended = [0], threading.Event()

    def sample(process: psutil.Process) -> None:
        while not ended.wait(0.2):
            # A process may end between being listed and being asked.
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                sampled.append(sum(each.memory_info().rss for each in family))

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        # A small process starts the command, because a child inherits its parent's peak.
        launcher = [sys.executable, "-S", Path(__file__).with_name("launch.py")]
        job = subprocess.Popen([*launcher, *map(str, command)], stdout=output, stderr=errors)
        threading.Thread(target=sample, args=(psutil.Process(job.pid),), daemon=True).start()
        job.wait()
        ended.set()
        output.seek(0)
        errors.seek(0)
        if job.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        seconds, peak_bytes = errors.read().split()[-2:]
        return Cost(float(seconds), max(int(peak_bytes), *sampled) / 1e9, output.read())


@dataclass(frozen=True)
class Bench:
    """The folders and the command that the cases use. `most_repeats` caps the runs of each."""

    work: Path
    data: Path
    most_repeats: int
    command: Path = WINDYIELD
    # The costs of peers and floors, which both versions share.
    others: dict[tuple[Word, ...], Cost] = field(default_factory=dict)

    def of_release(self) -> "Bench":
        """Return the same bench for the first release, in its own environment."""
        checkout = Path(__file__).parents[1]
        pins = f"--constraint={checkout / 'constraints.txt'}"
        home = self._installed("release", pins, f"git+{checkout.as_uri()}@{RELEASE}")
        return replace(self, command=home / "bin/windyield")

    def project(self, name: str) -> Path:
        """Return the folder of a named project, which differs between the two versions."""
        return self.work / "projects" / (name if self.command == WINDYIELD else f"{name}-release")

    def empty_project(self, name: str) -> Path:
        """Empty or create a project's folder, and return it."""
        folder = self.project(name)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        return folder

    def median(self, run: Callable[[], Cost], repeats: int = 3) -> Cost:
        """Return the median cost of several runs, or the cost of one if that takes long."""
        costs = [run()]
        while len(costs) < min(repeats, self.most_repeats) and costs[0].seconds < _REPEATED_UP_TO_S:
            costs.append(run())
        return sorted(costs, key=lambda cost: cost.seconds)[(len(costs) - 1) // 2]

    def windyield(self, project: Path, *words: Word, repeats: int = 1) -> Cost:
        """Time a windyield command on a project."""
        return self.median(lambda: measure(self.command, "-C", project, *words), repeats)

    def first_ingest(self, name: str, *words: Word, repeats: int = 3) -> Cost:
        """Time `ingest` into an empty project."""
        return self.median(
            lambda: self.windyield(self.empty_project(name), "ingest", *words), repeats
        )

    def floor(self, script: str, *words: Word) -> Cost:
        """Time a script that uses bare DuckDB, in this environment."""
        return self._once(sys.executable, BESIDE / script, *words)

    def peer(self, name: str, script: str, *words: Word) -> Cost:
        """Time a peer's script, in the peer's own environment."""
        python = self._installed(name, *PEERS[name].split()) / "bin/python"
        return self._once(python, BESIDE / script, *words)

    def _once(self, *command: Word) -> Cost:
        """Time a command on first use, and return the same cost after that."""
        if command not in self.others:
            self.others[command] = self.median(lambda: measure(*command))
        return self.others[command]

    def _installed(self, name: str, *packages: str) -> Path:
        """Return a virtual environment with these packages, and create it on first use."""
        home = self.work / "peers" / name
        if not (home / "installed").exists():
            subprocess.run([sys.executable, "-m", "venv", home], check=True)
            subprocess.run([home / "bin/pip", "install", "-q", *packages], check=True)
            (home / "installed").touch()
        return home


Case = Callable[[Bench], Iterator[Row | Growth]]


def beside_release(case: Case) -> Case:
    """Make a case also time the first release.

    The two versions take turns row by row, since a machine's speed drifts.
    """

    def both(bench: Bench) -> Iterator[Row | Growth]:
        for ours, old in zip(case(bench), case(bench.of_release()), strict=True):
            yield replace(ours, release=old.cost) if isinstance(ours, Row) else ours

    return both
