"""Calls whose answers were recorded from Vcsn 2.8."""

import json
import re
from pathlib import Path

import pytest

import vcsn
from conformance_runner import agrees, observe

ONE_TAPE = re.compile(r"lat<((?:nullableset<)?letterset<char_letters\(\w*\)>+?)>(?=,)")


pytestmark = pytest.mark.filterwarnings("ignore:invalid escape sequence")


def kept_on_purpose(case):
    """What we answer instead of the recorded answer, and why: see docs/from-vcsn.md."""
    code = case["code"]
    if re.search(r"\.lift\(\d\)", code) and "automaton" in case:
        # Rule 3: a tuple of one tape is that tape.
        return {"automaton": ONE_TAPE.sub(r"\1", case["automaton"])}
    if code.endswith(".is_out_sorted()"):
        # Rule 3: labels have our order, and transitions are always stored in it.
        return {"text": "True"}
    if code.endswith(".synchronize().strip().is_synchronized()"):
        # Vcsn's result shares the state that writes what is left, and so is not synchronized.
        return {"text": "True"}
    return None


def is_same_series(case):
    """Rule 1 allows another form of one series: the order of elimination, or where a weight stands."""
    if not re.search(r"\.expression\('\w+', '\w+'\)$|expressionset.*\.shortest\(", case["code"]):
        return False
    ours = eval(case["code"], {"vcsn": vcsn})
    if hasattr(ours, "is_equivalent"):
        return ours.is_equivalent(ours.context().expression(case["text"]))
    theirs = dict(ours.context().polynomial(case["text"]))
    return len(theirs) == len(ours) and all(k.value().is_equivalent(theirs[word].value()) for word, k in ours)


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "conformance").glob("*.jsonl")), ids=lambda path: path.stem
)
@pytest.mark.filterwarnings("ignore::vcsn.Warning")
def test_recorded_cases(path):
    cases = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    assert cases
    different = [case for case in cases if not agrees(kept_on_purpose(case) or case, observe(case["code"]))]
    assert [case for case in different if not is_same_series(case)] == []
    assert len(different) <= 2
