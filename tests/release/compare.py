"""Lists the calls on which this checkout is worse than a release, or differs. Usage: FOLDER SEED"""

import collections
import json
import os
import subprocess
import sys
from pathlib import Path

from release import corpus
from release.corrected import reason_for

# Below these, a factor of two is noise.
FLOORS = {"seconds": 0.02, "bytes": 16e6, "states": 4}


def outcomes(folder, calls, is_large):
    """With no `folder`, those of the installed checkout."""
    request = json.dumps({"calls": calls, "is_large": is_large})
    environment = os.environ | {"PYTHONPATH": folder or "", "PYTHONHASHSEED": "0"}
    command = [sys.executable, str(Path(__file__).with_name("replay.py"))]
    return json.loads(
        subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, env=environment, check=True).stdout
    )


def complaint(old, new):
    if new.get("died") and not old.get("died"):
        return "newly fatal"
    if "refusal" in old:
        return None
    if "refusal" in new:
        return "newly refused"
    if old["meaning"] != new["meaning"]:
        return "changed meaning"
    worse = [name for name, floor in FLOORS.items() if name in old and new[name] > 2 * old[name] + floor]
    return f"twice the {worse[0]}" if worse else None


def retimed(folder, call, old, new):
    """With the best of some more runs, taken in turn: the machine may have been busy during the first."""
    for _ in range(3):
        for side, outcome in ((folder, old), (None, new)):
            (again,) = outcomes(side, [call], True)
            outcome["seconds"] = min(outcome["seconds"], again.get("seconds", outcome["seconds"]))
    return old, new


def main(folder, seed):
    corrected, entries, answered = collections.Counter(), 0, 0
    for calls, is_large in [(list(corpus.small_calls(int(seed))), False), (corpus.large_calls(), True)]:
        for (setup, call), old, new in zip(
            calls, *(outcomes(side, calls, is_large) for side in (folder, None)), strict=True
        ):
            answered += "refusal" not in old
            if complaint(old, new) == "twice the seconds":
                old, new = retimed(folder, (setup, call), old, new)
            if not (kind := complaint(old, new)):
                continue
            if reason := reason_for(kind, setup, call, old, new):
                corrected[reason] += 1
                continue
            entries += 1
            print(f"{kind}: {call}\n    after {setup}\n    was {str(old)[:300]}\n    is  {str(new)[:300]}", flush=True)
    for reason, count in corrected.items():
        print(f"corrected, {count} calls: {reason}")
    print(f"{entries} entries to mend, among the {answered} calls that the release answers")
    return bool(entries)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
