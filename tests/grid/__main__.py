"""Runs the grid with new seeds until time is up. Usage, from tests: python -m grid SECONDS [SEED [LAW...]]"""

import collections
import itertools
import signal
import sys
import time
import traceback

from grid.axes import covering
from grid.cell import Broken, run
from grid.laws import LAWS

# The seconds of work after which a cell counts as broken, so that its traceback shows what it was doing.
PATIENCE = 10


def give_up(*_):
    raise TimeoutError


def main(seconds, first_seed="1", *names):
    laws = [law for law in LAWS if not names or law.name in names]
    if unknown := set(names) - {law.name for law in laws}:
        return f"no such law: {sorted(unknown)}"
    deadline, verdicts, broken = time.process_time() + float(seconds), collections.Counter(), collections.Counter()
    shown = set()
    signal.signal(signal.SIGPROF, give_up)
    for law, point in (cell for seed in itertools.count(int(first_seed)) for cell in covering(laws, seed)):
        if time.process_time() > deadline:
            break
        try:
            signal.setitimer(signal.ITIMER_PROF, PATIENCE)
            verdicts[run(law, point)] += 1
        except Broken as error:
            broken[law.name] += 1
            cause = traceback.extract_tb(error.__cause__.__traceback__)[-1][:2], type(error.__cause__)
            if broken[law.name] <= 3 and cause not in shown:
                shown.add(cause)
                print(error, *traceback.format_exception(error.__cause__, limit=-4), sep="\n", flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(dict(verdicts), "broken:", dict(broken))
    return bool(broken)


sys.exit(main(*sys.argv[1:]))
