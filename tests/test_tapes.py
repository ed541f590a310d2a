"""Contexts whose tapes have kinds of their own."""

import pickle
import re

import pytest

import vcsn


@pytest.mark.parametrize(
    ("name", "text", "latex"),
    [
        ("lat<lan(ab), law(xy)>", "{ab}? x {xy}*", r"(\{a, b\})^? \times \{x, y\}^*"),
        ("lat<lal<string(go)>, lan(x)>", "{go} x {x}?", r"\{\mathit{go}\} \times (\{x\})^?"),
        ("nullableset<lat<lal(a), lan(x)>>", "({a} x {x}?)?", r"(\{a\} \times (\{x\})^?)^?"),
        ("nullableset<lat<lan(a), lan(x)>>", "{a}? x {x}?", r"(\{a\})^? \times (\{x\})^?"),
        ("lat<lat<lal(a), lan(b)>, lal(c)>", "{a} x {b}? x {c}", r"\{a\} \times (\{b\})^? \times \{c\}"),
    ],
)
def test_a_context_prints_and_parses_back(name, text, latex):
    context = vcsn.context(f"{name}, q")
    assert (str(context), context.format("latex")) == (f"{text} -> Q", latex + r"\to\mathbb{Q}")
    for twin in (vcsn.context(context.format("sname")), pickle.loads(pickle.dumps(context))):
        assert (twin, twin.format("sname")) == (context, context.format("sname"))
    assert context.format("sname").count("lat<") == name.count("lat<")


def test_joins_go_tape_by_tape():
    joined = vcsn.context("lat<lal(a), law(x)>, b").join(vcsn.context("lat<lan(b), lal(y)>, z"))
    assert joined == vcsn.context("lat<lan(ab), law(xy)>, z")


@pytest.mark.parametrize("written", ["a|x", "(a|x)", "(a,x)", "(a, x)", ("a", "x")])
def test_the_spellings_of_a_label(written):
    assert str(vcsn.context("lat<lan(ab), law(xy)>, b").label(written)) == "a|x"


def test_the_tapes_of_a_word_have_their_own_lengths():
    context = vcsn.context("lat<lan(ab), law(xy)>, b")
    assert [str(context.word(word)) for word in ("ab|", "|", [("", "x"), ("a", "y")])] == ["ab|\\e", "\\e|\\e", "a|xy"]
    assert context.word("a|") * context.word("b|xy") == "ab|xy"


@pytest.mark.parametrize(
    ("label", "cause"), [("ab|x", "tape 0 holds a word"), ("|x", "tape 0 is empty"), ("|", "empty word")]
)
def test_a_label_must_fit_each_tape(label, cause):
    with pytest.raises(vcsn.Error, match=cause):
        vcsn.context("lat<lal(ab), law(xy)>, b").label(label)


@pytest.mark.parametrize(
    ("name", "labels", "drawn"),
    [
        ("lat<lan(ab), law(xy)>", ["a|xyx", "\\e|y", "b|\\e", "\\e|\\e"], "ε|y"),
        ("lat<lal<string>, lan>", ["go|x", "'full stop'|\\e"], "full stop|ε"),
    ],
)
def test_a_transducer_is_filled_drawn_and_stored(name, labels, drawn):
    transitions = [(state, label, state + 2, state + 1) for state, label in enumerate(labels)]
    automaton = vcsn.context(f"{name}, z").from_transitions(transitions, [0], [len(labels)])
    assert automaton.transitions() == transitions
    assert any(text.endswith(drawn) for text in re.findall(r">([^<]+)</text>", automaton.draw().svg))
    copies = [vcsn.automaton(automaton.format(format)) for format in ("daut", "dot", "json")]
    assert [*copies, pickle.loads(pickle.dumps(automaton)), automaton.transpose().transpose()] == [automaton] * 5


def test_projections_and_transpositions_move_the_gaps():
    automaton = vcsn.context("lat<law(ab), law(xy)>, z").from_transitions([(0, "ab|x", 3, 1)], [0], [1])
    assert automaton.transpose().transitions() == [(1, "ba|x", 3, 0)]
    assert (automaton.project(1)("x"), automaton.project(1, 0).transitions()) == (3, [(0, "x|ab", 3, 1)])
