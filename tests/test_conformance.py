"""Calls whose answers were recorded from Vcsn 2.8."""

import json
import re
from pathlib import Path

import pytest

from conformance_runner import agrees, observe


def wrong_in_vcsn(case):
    """What we answer instead, where the recorded answer is wrong: see docs/from-vcsn.md."""
    code = case["code"]
    if ".push_weights()" in code and re.search(r"\$ -> \d+ <[^0]", code):
        # Vcsn drops the initial weight. The series must not change.
        return observe(code.replace(".push_weights()", ""))
    if re.search(r", b'\).*\.reduce\(\)", code):
        return {"error": True}
    return None


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "conformance").glob("*.jsonl")), ids=lambda path: path.stem
)
def test_recorded_cases(path):
    cases = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    assert cases
    assert [case for case in cases if not agrees(wrong_in_vcsn(case) or case, observe(case["code"]))] == []
