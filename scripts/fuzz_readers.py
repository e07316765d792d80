"""Fuzz the readers of text, workbooks and site files with atheris, on Linux.

    pip install atheris
    pytest tests/etl/readers --basetemp build/samples
    python scripts/fuzz_readers.py build/fuzz --samples build/samples --minutes 60

A file must be read, or refused with one message, within the caps on time and memory. One file of
each other outcome is kept in the folder `faults`, beside its traceback. A crash of a compiled
library ends the run, and its input is kept as `crash-...`, after a line with the file's name.
A later run in the same folder goes on from the files that reached new code.
"""

import argparse
import random
import resource
import signal
import sys
import traceback
import warnings
from pathlib import Path

import atheris

MAX_CPU_S, MAX_MEMORY_BYTES, MAX_SAMPLE_BYTES = 10, 2 * 2**30, 20_000

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
with atheris.instrument_imports(include=["windyield"], enable_loader_override=False):
    from support import fuzzing


class TooSlow(BaseException):
    """A file took more than its processor time. No reader may catch this."""


def stop_reading(*_: object) -> None:
    raise TooSlow


def mutate(case: bytes, max_bytes: int, seed: int) -> bytes:
    """Damage a case, which is a file's name and then, after a line end, its content."""
    name, _, data = case.partition(b"\n")
    return (name + b"\n" + fuzzing.damaged(random.Random(seed), data))[:max_bytes]


def try_case(folder: Path, case: bytes) -> None:
    """Read a case, and keep it if it ends in a new kind of fault."""
    name, _, data = case.partition(b"\n")
    path = folder / "current" / (name.decode() or "empty")
    path.write_bytes(data)
    signal.setitimer(signal.ITIMER_PROF, MAX_CPU_S)
    try:
        fuzzing.refusal_of(path)
    except KeyboardInterrupt:
        raise
    # A panic of Polars is no Exception.
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if "/etl/" in frame.filename][-1]
        kept = folder / "faults" / f"{Path(last.filename).stem}-{last.name}-{type(error).__name__}"
        if not kept.exists():
            kept.mkdir(parents=True)
            (kept / path.name).write_bytes(data)
            (kept / "traceback.log").write_text(traceback.format_exc(), errors="replace")
            print(f"FAULT {kept}", flush=True)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--samples", type=Path, help="a folder of further files to start from")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    corpus = options.folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    (options.folder / "current").mkdir(exist_ok=True)
    files = sorted(options.samples.rglob("*")) if options.samples else []
    small = [x for x in files if x.is_file() and x.stat().st_size < MAX_SAMPLE_BYTES]
    cases = [*fuzzing.samples().items(), *((path.name, path.read_bytes()) for path in small)]
    for number, (name, data) in enumerate(cases):
        (corpus / f"sample{number}").write_bytes(name.encode() + b"\n" + data)
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES,) * 2)
    signal.signal(signal.SIGPROF, stop_reading)
    warnings.simplefilter("error", RuntimeWarning)
    flags = {
        "max_total_time": round(60 * options.minutes),
        "max_len": 2 * MAX_SAMPLE_BYTES,
        "len_control": 0,
        "cross_over": 0,
        "seed": options.seed,
        "artifact_prefix": f"{options.folder}/",
    }
    arguments = [sys.argv[0], str(corpus), *(f"-{key}={value}" for key, value in flags.items())]
    atheris.Setup(arguments, lambda case: try_case(options.folder, case), custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
