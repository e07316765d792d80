"""Runs a process, and takes its time and peak memory."""

import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import psutil

WINDYIELD = Path(sys.executable).with_name("windyield")
PEERS = {"brightwind": "2.7.0", "openoa": "3.2"}
Word = str | int | Path


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.{2 if self.seconds < 10 else 1}f} s, {self.peak_gb:.2f} GB"


@dataclass(frozen=True)
class Row:
    HEADER: ClassVar = "| Work | Measured | Beside | Target | Met |\n" + "| --- " * 5 + "|"

    work: str
    cost: Cost
    beside: str
    target: str
    met: bool

    def line(self) -> str:
        verdict = "yes" if self.met else "**no**"
        return f"| {self.work} | {self.cost} | {self.beside} | {self.target} | {verdict} |"


@dataclass(frozen=True)
class Growth:
    HEADER: ClassVar = "| Work | Small | Large | Job | Time | Memory |\n" + "| --- " * 6 + "|"

    work: str
    small: Cost
    large: Cost
    job_ratio: float = 10

    def line(self) -> str:
        ratios = (
            self.job_ratio,
            self.large.seconds / self.small.seconds,
            self.large.peak_gb / self.small.peak_gb,
        )
        cells = (self.work, str(self.small), str(self.large), *(f"{each:.1f}×" for each in ratios))
        return f"| {' | '.join(cells)} |"


def measure(*command: Word) -> Cost:
    """The peak is the larger of the kernel's figure and the sampled sum over child processes."""
    sampled, ended = [0], threading.Event()

    def sample(process: psutil.Process) -> None:
        while not ended.wait(0.2):
            with suppress(psutil.Error):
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


def median(costs: list[Cost]) -> Cost:
    return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]


@dataclass(frozen=True)
class Bench:
    work: Path
    data: Path

    def empty_project(self, name: str) -> Path:
        folder = self.work / "projects" / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        return folder

    def windyield(self, project: Path, *words: Word, repeats: int = 1) -> Cost:
        return median([measure(WINDYIELD, "-C", project, *words) for _ in range(repeats)])

    def first_ingest(self, name: str, *paths: Path) -> Cost:
        return median(
            [self.windyield(self.empty_project(name), "ingest", *paths) for _ in range(3)]
        )

    def floor(self, script: str, *words: Word) -> Cost:
        """Bare DuckDB, in this environment."""
        path = Path(__file__).with_name("beside") / script
        return median([measure(sys.executable, path, *words) for _ in range(3)])

    def peer(self, name: str, script: str, *words: Word) -> Cost:
        """A peer's script, in the peer's own environment."""
        home = self.work / "peers" / name
        if not (home / "installed").exists():
            subprocess.run([sys.executable, "-m", "venv", home], check=True)
            subprocess.run(
                [home / "bin/pip", "install", "-q", f"{name}=={PEERS[name]}"], check=True
            )
            (home / "installed").touch()
        path = Path(__file__).with_name("beside") / script
        return median([measure(home / "bin/python", path, *words) for _ in range(3)])
