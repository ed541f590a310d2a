"""What Vcsn's users rely on, one statement to a line of `vcsn_behaviour.txt`."""

import pickle
import re
import warnings
from pathlib import Path

import pytest

import vcsn

LINES = (Path(__file__).parent / "vcsn_behaviour.txt").read_text("utf-8").splitlines()


def daut(context, text, strip=True):
    lines = text.replace(">>", " -> ").replace("; ", "\n")
    return vcsn.automaton(f'context = "{context}"\n{lines}', "daut", strip=strip)


def body(automaton):
    """The text that `daut` takes."""
    return "; ".join(automaton.strip().format("daut").splitlines()[1:]).replace(" -> ", ">>")


HELPERS = {
    "vcsn": vcsn,
    "C": vcsn.context,
    "A": daut,
    "body": body,
    "E": lambda context, *arguments: vcsn.context(context).expression(*arguments),
    "b": lambda *arguments: vcsn.context("lal(abc), b").expression(*arguments),
    "z": lambda *arguments: vcsn.context("lal(abc), z").expression(*arguments),
    "n": lambda *arguments: vcsn.context("lan(abc), z").expression(*arguments),
    "x": lambda *arguments: vcsn.context("lal(ab), expressionset<lal(xy), q>").expression(*arguments),
    "t": lambda *arguments: vcsn.context("lat<lan(ab), lan(xy)>, z").expression(*arguments),
    "P": lambda text: vcsn.context("law(abc), z").polynomial(text),
    "stored": lambda value: pickle.loads(pickle.dumps(value)),
}


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("# ")])
def test_statement(line):
    code, expected = line.split("  ==>  ")
    if expected.startswith("error: "):
        with pytest.raises(vcsn.Error, match=expected.removeprefix("error: ")):
            eval(code, dict(HELPERS))
        return
    expected, _, warning = expected.partition("  warning: ")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert str(eval(code, dict(HELPERS))) == expected
    assert [bool(warning and re.search(warning, str(each.message))) for each in caught] == [True] * bool(warning)
