"""Runs calls on whichever `vcsn` is on the path. It reads them as JSON, and writes one line for each.

Each batch runs in a child of its own, so that a crash or a hang is an outcome like another.
"""

import ctypes
import json
import os
import random
import re
import resource
import signal
import sys
import time
import warnings
from pathlib import Path

import numpy  # noqa: F401  (loaded before anything is measured)

import vcsn

SECONDS_A_CALL = 10
MEMORY_CAP = 6 << 30


def rounded(text):
    return re.sub(r"-?\d+(\.\d+)?e[-+]?\d+|-?\d+\.\d+", lambda number: f"{round(float(number[0]), 8) + 0:.7g}", text)


def meaning(value):
    """Automata and expressions mean their series, whatever their states."""
    if isinstance(value, vcsn.expression):
        value = value.inductive()
    if not isinstance(value, vcsn.automaton):
        return rounded(str(value)).replace("\\e|\\e", "\\e").replace("\\x20", "\\ ")
    length = 3 if " x " not in str(value.context()).partition("->")[0] else 2
    terms = sorted(f"<{meaning(weight)}>{meaning(word)}" for word, weight in value.shortest(len=length))
    # Where doubles cancel, one order of the sums leaves a trace and another none.
    is_floating = str(value.context()).endswith((" R", " C"))
    return " + ".join(term for term in terms if not (is_floating and term.startswith("<0>")))


def resident(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measured(code, names):
    """The result, the best time of up to three runs, and the peak of memory of the first."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, times, peak = resident("VmRSS"), [], None
    while len(times) < 3 and sum(times) < 0.3:
        start = time.perf_counter()
        result = eval(code, names)
        times.append(time.perf_counter() - start)
        peak = resident("VmHWM") - before if peak is None else peak
    return result, {"seconds": min(times), "bytes": peak}


def outcome(setup, call, is_large, names):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        try:
            if names.get("setup") != setup:
                names["setup"] = None
                exec(setup, names)
                names["setup"] = setup if is_large else None
            with vcsn.limits(**({} if is_large else {"states": 2000, "weights": 200})):
                result, figures = measured(call, names) if is_large else (eval(call, names), {})
                found = {"meaning": meaning(result)[:2000], **figures}
                if isinstance(result, vcsn.automaton):
                    found["states"] = result.strip().state_number()
        except Exception as error:
            found = {"refusal": f"{type(error).__name__}: {error}"[:300]}
    return found | {"warning": next((str(warning.message) for warning in told), "")}


def replay(calls, is_large):
    done = 0
    while done < len(calls):
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
            names = {"vcsn": vcsn, "random": random}
            for setup, call in calls[done:]:
                signal.alarm(SECONDS_A_CALL)
                os.write(writing, json.dumps(outcome(setup, call, is_large, names)).encode() + b"\n")
            os._exit(0)
        os.close(writing)
        with open(reading) as lines:
            for line in lines:
                done += 1
                yield json.loads(line)
        if status := os.waitpid(child, 0)[1]:
            done += 1
            yield {"refusal": f"the process ended with the status {status}", "warning": "", "died": True}


if __name__ == "__main__":
    request = json.load(sys.stdin)
    json.dump(list(replay(request["calls"], request["is_large"])), sys.stdout)
