"""What the benchmarks share: the yardstick, fresh processes, inputs and tables."""

import ctypes
import lzma
import multiprocessing
import os
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

import vcsn

DATA = Path(os.environ.get("VCSN_DATA", "data"))
WALNUT = Path(os.environ.get("WALNUT_DATA", DATA / "walnut"))


def timed(work, repeats=1):
    """The result and the least time of some runs."""
    best = float("inf")
    for _ in range(repeats):
        result = None
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return result, best


class Race(NamedTuple):
    """One job, with our seconds and the peer's."""

    name: str
    peer: str
    ours: float
    theirs: float


def race(name, peer, ours, theirs, repeats=5, items=1):
    """The best time of each side, for one of the `items` that it does."""
    return Race(name, peer, timed(ours, repeats)[1] / items, timed(theirs, repeats)[1] / items)


def word_list():
    """The words in small letters of Debian's `wamerican`."""
    return [
        word
        for word in Path("/usr/share/dict/words").read_text().split()
        if word.isascii() and word.isalpha() and word.islower()
    ]


def _time_yardstick():
    import flint

    prime, dice = 2**31 - 1, random.Random(0)
    matrix = flint.nmod_mat(2000, 2000, [dice.randrange(prime) for _ in range(2000**2)], prime)
    return timed(matrix.rref, 3)[1]


def yardstick():
    seconds = in_child(_time_yardstick)
    print(f"Yardstick (python-flint, rref of 2000 x 2000 modulo 2^31 - 1): {seconds:.2f} s\n")
    return seconds


def in_child(function, *arguments):
    """Runs in a new interpreter, whose peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def memory(field="VmHWM"):
    """The peak resident bytes of this process; on Linux, `VmRSS` is the current ones."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return 1024 * int(line.split()[1])


def forget_peak():
    if sys.platform == "linux":
        # Memory freed so far must neither count nor be reused unseen.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")


def walnut_lines(name):
    """The lines of a research file, or `None` with a word on why its rows are skipped."""
    path = WALNUT / name
    if not path.exists():
        print(f"skipped {name}: it is not in the folder that WALNUT_DATA names", file=sys.stderr)
        return None
    return (lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()).decode().splitlines()


@contextmanager
def stored(family, shuffle=None):
    """A file of the family's columns, for a child to load; `shuffle` seeds a renumbering."""
    context, initial, transitions, final = family
    sources, letters, weights, targets = ([row[index] for row in transitions] for index in range(4))
    number = np.arange(1 + max(max(sources), max(targets)), dtype=np.uint32)
    if shuffle is not None:
        np.random.default_rng(shuffle).shuffle(number)
    columns = [number[sources], np.array(letters), np.array(weights), number[targets]]
    ends = [{int(number[state]): weight for state, weight in end.items()} for end in (initial, final)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "family.npz"
        np.savez(path, *columns, rest=np.array([context, *ends], dtype=object))
        yield path


def load(path):
    with np.load(path, allow_pickle=True) as arrays:
        context, initial, final = arrays["rest"]
        return vcsn.context(context).from_transitions([arrays[f"arr_{index}"] for index in range(4)], initial, final)


def header(*titles):
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def wanted(name):
    """Arguments on the command line select rows by a part of their name."""
    return len(sys.argv) == 1 or any(part in name for part in sys.argv[1:])


def built(family):
    context, initial, transitions, final = family
    return vcsn.context(context).from_transitions(transitions, initial, final)
