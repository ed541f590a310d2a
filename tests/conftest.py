import subprocess
import sys
import textwrap

import pytest

from harness import DATA, WALNUT
from vcsn import _fast_paths


@pytest.fixture(params=["fast", "general"])
def both_ways(request):
    """Runs a test as usual, and again with every fast path off."""
    with _fast_paths.without(*_fast_paths.NAMES * (request.param == "general")):
        yield


@pytest.fixture
def shared():
    if not DATA.is_dir():
        pytest.skip("other people's files are absent: set VCSN_DATA to their folder")
    return DATA


@pytest.fixture
def walnut():
    if not WALNUT.is_dir():
        pytest.skip("the research automata are absent: set WALNUT_DATA to their folder")
    return WALNUT


@pytest.fixture
def child():
    """Runs a program in a new interpreter, and returns what it printed."""

    def run(program, timeout=120):
        command = [sys.executable, "-c", "import vcsn\n" + textwrap.dedent(program)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run
