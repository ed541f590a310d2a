"""Tables, counting and pictures."""

import collections
import re
import shutil
import subprocess
import warnings

import pytest

import oracles
import vcsn
from oracles import B, Q, Z, random_machine

TABLE = {"even": {"a": "odd", "b": "even"}, "odd": {"a": "even", "b": "also"}, "also": {"a": "even", "b": "odd"}}


def test_a_table_keeps_its_names():
    a = vcsn.B.from_table(TABLE, "even", {"odd", "also"})
    assert (a.state_names(), "ab" in a, "aa" in a, "z" in a) == (list(TABLE), True, False, False)
    assert a.distinguishability_table()["odd", "also"] is None
    assert a.quotient([["even"], ["odd", "also"]]).state_names() == ["even", "odd, also"]
    assert "{odd, also}" in a.refinement_steps()._repr_html_()
    weighted = vcsn.R.from_table({"p": {"a": {"p": 0.5, "q": 2}, "b": ["p", "q"]}, "q": {}}, {"p": 3}, "q")
    assert weighted.evaluate_many(["aa", "b"]) == [3, 3]
    assert vcsn.B.from_transitions([("s", "a", "t")], "s", ["t"]).state_names() == ["s", "t"]
    with pytest.warns(vcsn.Warning, match="'od' is nowhere"):
        vcsn.B.from_table(TABLE, "even", "od")


@pytest.mark.parametrize("ring", [B, Z, Q], ids=repr)
def test_counting_against_enumeration(ring):
    for seed in range(40):
        machine = random_machine(ring, seed, size=seed % 4, density=0.25)
        series, automaton = machine.series(7), machine.build()
        counts = [sum(weight for word, weight in series.items() if len(word) == n) for n in range(8)]
        assert automaton.weights_by_length(8) == counts
        numerator, denominator = automaton.generating_function()
        product = [sum(d * counts[n - i] for i, d in enumerate(denominator[: n + 1])) for n in range(8)]
        assert (product, denominator[0]) == ((numerator + [0] * 8)[:8], 1)
        assert automaton.is_finite() == (not any(weight for word, weight in series.items() if len(word) > 3))


def test_a_generating_function_is_in_lowest_terms():
    function = vcsn.Z.expression("a*+b*").standard().generating_function()
    assert function == ([2], [1, -1])
    assert r"\frac{2}{1 - x}" in function._repr_latex_()


@pytest.mark.parametrize(
    ("automaton", "shares"),
    [
        (vcsn.B.expression("(a+a+b)*a*").thompson(), [1, 1, 1, 1]),
        (vcsn.Z.expression("(<3>a+b)*").standard(), [9, 3, 3, 1]),
    ],
)
def test_samples_follow_the_weights(automaton, shares):
    drawn = collections.Counter(map(str, automaton.sample(2, 4000, seed=1)))
    expected = [share / sum(shares) for share in shares]
    assert [drawn[word] / 4000 for word in ("aa", "ab", "ba", "bb")] == pytest.approx(expected, abs=0.03)
    assert automaton.sample(30, seed=2) == automaton.sample(30, seed=2) != automaton.sample(30, seed=3)


def test_what_cannot_be_sampled():
    with pytest.raises(vcsn.Error, match="negative"):
        vcsn.Z.expression("<-1>a").standard().sample(1)
    with pytest.raises(vcsn.Error, match="no word"):
        vcsn.B.expression("(aa)*").standard().sample(3)


def test_pictures_round_doubles_and_say_when_they_are_empty():
    svg = vcsn.R.from_matrices([1], {"a": [[1 / 3]]}, [1])._repr_svg_()
    assert "⟨0.3333⟩a</text>" in svg
    assert 'title="&lt;0.3333333333333333&gt;a"' in svg
    assert "no state" in vcsn.B.expression("\\z").automaton()._repr_svg_()


def test_a_class_keeps_its_colour():
    steps = random_machine(B, 5, size=9, deterministic=True).build().refinement_steps("dsa")
    fills = [re.findall(r'<title>(\d+)</title>\s*<ellipse fill="([^"]+)"', step._repr_svg_()) for step in steps]
    assert len(steps) > 2
    for step, before, after in zip(steps, map(dict, fills), map(dict, fills[1:]), strict=False):
        assert all(before[str(members[0])] == after[str(members[0])] for members in step)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_figures_are_saved(tmp_path, suffix, start):
    vcsn.B.regex("(a|b)*abb").automaton().save(tmp_path / f"a.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_tikz_is_laid_out_and_compiles(tmp_path):
    text = vcsn.B.from_table({"été": {"é": "Noël_1", "%": "α"}, "Noël_1": {}, "α": {}}, "été", "α").format("tikz")
    assert len(set(re.findall(r"at \([-\d.]+, ?([-\d.]+)\)", text))) > 1
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (tmp_path / "a.tex").write_text(text, "utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-800:]


def test_without_pygraphviz_or_dot_a_picture_says_what_to_install(child, tmp_path):
    (tmp_path / "pygraphviz.py").write_text("raise ImportError")
    program = f"""
        import os, sys
        sys.modules["pygraphviz"] = None
        os.environ.update(PATH="", PYTHONPATH={str(tmp_path)!r})
        try:
            vcsn.B.expression("a").standard().draw()
        except vcsn.Error as error:
            print(error)
    """
    assert "install" in child(program)


def test_a_bar_changes_nothing(child):
    program = """
        import multiprocessing, os, sys
        from vcsn._progress import Bar
        os.environ["TQDM_DISABLE"] = "1"
        Bar().show("work", "states", 1)
        del os.environ["TQDM_DISABLE"]
        stream, sys.stderr = sys.stderr, None
        Bar().show("work", "states", 1)
        sys.stderr = stream
        print(multiprocessing.get_start_method(allow_none=True))
    """
    assert child(program) == "None\n"


def test_a_limit_names_what_was_asked():
    with vcsn.limits(states=10), pytest.raises(vcsn.LimitError, match="determinize"):
        oracles.B.context().de_bruijn(5).determinize()


def test_the_command_line_warns_in_its_own_name_and_only_while_it_runs(capsys, tmp_path):
    from vcsn._cli import main

    (tmp_path / "pair.att").write_text("0 1 97 98\n1\n")
    before = warnings.formatwarning, warnings.showwarning
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert main(["convert", str(tmp_path / "pair.att")]) == 0
    assert capsys.readouterr().err.startswith("vcsn convert: warning: the fourth column")
    assert (warnings.formatwarning, warnings.showwarning) == before


def test_the_command_line_takes_a_regex(capsys):
    from vcsn._cli import main

    assert main(["determinize", "-r", "(a|b)*abb"]) == 0
    result = vcsn.automaton(capsys.readouterr().out)
    assert (result.is_deterministic(), "babb" in result, "ab" in result) == (True, True, False)
