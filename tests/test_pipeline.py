import subprocess
import sys

import pytest

import oracles
import vcsn

PAIRS = vcsn.context("lat<lal(01), lal(01)>, b")
# y = 4x: the second tape is two digits longer than the first.
QUADRUPLE = (
    "msd_2 msd_2\n0 1\n0 0 -> 0\n0 1 -> 1\n1 0\n0 0 -> 2\n0 1 -> 3\n2 0\n1 0 -> 0\n1 1 -> 1\n3 0\n1 0 -> 2\n1 1 -> 3\n"
)


def test_counting_pads_the_input_at_either_end():
    relation = vcsn.automaton(QUADRUPLE)
    mirrored = vcsn.automaton(relation.transpose().determinize().format("walnut"))
    assert mirrored.format("walnut").startswith("lsd_2 lsd_2")
    for automaton in (relation, mirrored, relation + relation):
        assert automaton.count(0).sequence(20) == [1] * 20
        assert automaton.count(1).sequence(20) == [n % 4 == 0 for n in range(20)]


def test_an_infinite_count_is_an_error():
    less = PAIRS.expression("(0|0+1|1)*(0|1)[^]*").automaton()
    assert less.count(1).sequence(40) == list(range(40))
    with pytest.raises(vcsn.Error, match="infinite"):
        less.count(0)
    with pytest.raises(vcsn.Error, match="no tape 2"):
        less.count(2)


@pytest.mark.parametrize("ring", [oracles.F2, oracles.F7, oracles.B], ids=repr)
def test_dfao_has_one_state_for_each_residual(ring):
    for seed in range(20):
        machine = oracles.random_machine(ring, seed, size=3 if ring is not oracles.F7 else 1, density=0.5)
        result, series = machine.build().dfao(), machine.series(9)
        residuals = {tuple(series[u + v] for v in oracles.words(3)) for u in oracles.words(6)}
        assert result.state_number() == len([residual for residual in residuals if any(residual)])
        assert oracles.series_of(ring, result) == machine.series()
        assert result.is_deterministic()


def test_dfao_of_infinitely_many_values():
    with pytest.raises(vcsn.Error, match=r"after finding 1001 states.*if there is one.*max_states"):
        vcsn.Q.expression("(0+1)*1(0+1)*").standard().dfao(max_states=1000)


def test_the_published_differences(walnut, tmp_path):
    """From Couvreur, Delacourt, Ollinger, Popoli, Shallit and Stipulanti (arXiv 2504.13584)."""

    def series(name, *tapes):
        return vcsn.automaton(filename=walnut / name).count(*tapes).reduce()

    def written(difference):
        difference.dfao().save(tmp_path / "result.txt", "walnut")
        return vcsn.automaton(filename=tmp_path / "result.txt")

    difference = (series("abfirststri.txt", 1, 2) - series("abfirsttri.txt", 1, 2)).reduce()
    assert (difference.state_number(), written(difference).state_number()) == (212, 5663)
    assert written(difference).is_isomorphic(vcsn.automaton(filename=walnut / "Diffabeqtri.txt").min_quotient())
    assert (tmp_path / "result.txt").read_text().startswith("msd_tri msd_tri\n")
    fibonacci = series("occ_fib.txt.xz", *range(5))
    difference = (fibonacci - fibonacci.project(0, 2, 1, 3, 4)).reduce()
    assert (difference.state_number(), written(difference).state_number()) == (412, 19133)


def command(*words, stdin="", folder=None):
    done = subprocess.run(
        [sys.executable, "-m", "vcsn", *words], input=stdin, capture_output=True, text=True, cwd=folder
    )
    return done.returncode, done.stdout, done.stderr


def test_a_reading_option_without_a_file_warns():
    status, _, message = command("convert", "-e", "a", "--weightset", "z")
    assert status == 0
    assert "--weightset is for files" in message


def test_the_command_line(tmp_path):
    assert command("reduce", "-C", "lal(a), z", "-e", "a*a*", "-o", "r.json", folder=tmp_path) == (0, "", "")
    assert command("evaluate", "r.json", "", "aaa", folder=tmp_path) == (0, "1\n4\n", "")
    assert command("equivalent", "r.json", "-e", "a*", folder=tmp_path) == (1, "a\n", "")
    assert command("equivalent", "-e", "a(ba)*", "-e", "(ab)*a")[0] == 0
    assert (
        command("minimize", "-f", "fado", stdin="$ -> 0\n0 -> 1 a\n0 -> 2 b\n1 -> $\n2 -> $")[1]
        == "@DFA 1\n0 a 1\n0 b 1\n"
    )
    assert command("convert", "-f", "dot", stdin=QUADRUPLE)[1].startswith("digraph")
    assert "number of states: 4\n" in command("info", "-", stdin=QUADRUPLE)[1]
    assert command("draw", "-e", "a")[1].startswith("<svg")
    assert "examples:" in command("--help")[1]


@pytest.mark.parametrize(
    "words", [("reduce", "-e", "a"), ("info", "missing.daut"), ("info", "-e", "a+"), ("evaluate",), ("unknown",)]
)
def test_an_error_is_a_message_and_the_status_2(words):
    status, output, message = command(*words)
    assert (status, output) == (2, "")
    assert message
    assert "Traceback" not in message
