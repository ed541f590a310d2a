"""Data from Python is literal, and bad arguments raise `vcsn.Error`."""

import inspect
import math

import pytest

import vcsn

AWKWARD = ["hot dog", " a", "a ", "fish'n'chips", "o'er'th", "'tis'", "a\\b", "\\x41", "a|b", "ε", "hotel", "x<2>"]


@pytest.mark.parametrize("format", ["words", "default"])
def test_a_word_list_keeps_every_character(format):
    a = vcsn.B.trie(AWKWARD, format)
    assert {"".join(word) for word, _ in a.shortest(100)} == set(AWKWARD)
    assert [bool(a(word)) for word in ("hot dog", "hotdog", "fish'n'chips", "fishnchips")] == [True, False] * 2


def test_the_forms_of_a_word_list():
    assert str(vcsn.Z.trie({"cat": 2, "<3>": -1, "": 5}).shortest(9)) == "<5>\\e + <-1>\\<3\\> + <2>cat"
    assert str(vcsn.Z.trie("<2>a\\+\n\nb\n<-1>b\n\\e").shortest(9)) == "\\e + <2>a\\+"
    assert str(vcsn.Z.trie("a\n\nb\r\n", "words").shortest(9)) == "\\e + a + b"
    with pytest.raises(vcsn.Error, match="word 2: the letter 'c'"):
        vcsn.context("lal(ab), b").trie(["ab", "ac"])


@pytest.mark.parametrize("labelset", ["lal", "lal<string>"])
def test_different_tokens_stay_different_letters(labelset):
    tokens = [*AWKWARD, "a", "'a'", "\\e", "\\a"]
    a = vcsn.context(f"{labelset}, z").trie({(token,): number for number, token in enumerate(tokens, 1)})
    b = vcsn.context(f"{labelset}, z").from_matrices([1], {x: [[n]] for n, x in enumerate(tokens, 1)}, [1])
    for automaton in (a, b, b.context().from_matrices(*b.linear_representation())):
        assert automaton.evaluate_many([token] for token in tokens) == list(range(1, len(tokens) + 1))
    with pytest.raises(vcsn.Error, match="1 and '1' are the same letter"):
        vcsn.Z.from_matrices([1], {1: [[2]], "1": [[3]]}, [1])


def test_a_blank_is_a_letter_unless_it_separates_longer_ones():
    with pytest.warns(vcsn.Warning, match="blank"):
        assert vcsn.B.expression("a*").standard()("a a") == 0
    assert vcsn.context("lal(a\\ ), b").expression("a*").standard()("a a") == 0
    assert vcsn.context("lal<string>, b").expression("'go'*").standard()("go go") == 1


def test_tags_need_no_blanks_around_them():
    a = vcsn.B.trie([[*"cat", "<n>", "+Pl"]])
    assert a.evaluate_many(["cat<n>+Pl", "c a t <n> +Pl", "cat<v>+Pl"]) == [1, 1, 0]
    assert vcsn.B.trie([["a", "I"], ["am"]])("aI") == 0


@pytest.mark.filterwarnings("ignore:.*is read as the empty word")
def test_epsilon_is_the_empty_word_unless_it_is_listed():
    assert str(vcsn.B.expression("ε+aε")) == str(vcsn.B.polynomial("ε+a")).replace(" ", "") == "\\e+a"
    assert vcsn.automaton("$ -> 0\n0 -> 1 ε\n1 -> $")("ε") == 1
    assert vcsn.context("lan, b").from_transitions([(0, "ε", 1)], [0], [1])("") == 1
    assert vcsn.context("lal(δε), b").expression("ε").standard().evaluate_many(["", "ε"]) == [0, 1]


def test_a_negated_class_means_the_same_wherever_it_stands():
    for make in (lambda x: vcsn.B.expression(x).shortest(9), lambda x: vcsn.B.polynomial(x)):
        assert make("[^a]+c+[^b]") == make("c+[^b]+[^a]")
    assert str(vcsn.automaton("$ -> 0\n0 -> 1 [^a]\n1 -> 2 b\n1 -> $").shortest(9)) == "b"
    with pytest.raises(vcsn.Error, match="no letter"):
        vcsn.B.expression("[^a]")


def test_probabilities_and_their_logarithms():
    a = vcsn.context("lal, r").from_transitions([(0, "a", 0.5, 0), (0, "b", 0.25, 0)], {0: 0.5}, {0: 0.25})
    with pytest.warns(vcsn.Warning, match="map_weights"):
        a.automaton("lal, log")
    seen = []
    costs = a.map_weights(lambda p: seen.append(p) or -math.log(p), "log")
    assert (sorted(seen), math.exp(-float(costs.weight_series()))) == ([0.25, 0.5], pytest.approx(0.5))
    assert len(a.map_weights(lambda p: p * (p > 0.3)).transitions()) == 1
    with pytest.raises(vcsn.Error, match="None"):
        a.map_weights(print)


JUNK = [None, object(), -1, 10**400, 1.5, math.nan, "\ud800", "nonsense", b"\xff", [None], {"a": object()}, (1, 2, 3)]


def calls():
    context = vcsn.context("lal(abc), q")
    e = context.expression("a*+<2>ab")
    for value in (context, e, e.standard(), e.expansion(), e.shortest(2), context.weight(2), context.word("ab")):
        methods = [getattr(value, name) for name in dir(type(value)) if not name.startswith("_")]
        yield from filter(inspect.ismethod, methods)
    yield from (vcsn.automaton, vcsn.context, vcsn.expression, vcsn.polynomial, vcsn.weight, vcsn.label, vcsn.conjugacy)


@pytest.mark.filterwarnings("ignore::vcsn.Warning")
def test_no_other_error_comes_of_a_bad_argument(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    foreign = set()
    for call in calls():
        parameters = list(inspect.signature(call).parameters.values())
        required = [x for x in parameters if x.default is x.empty and x.kind == x.POSITIONAL_OR_KEYWORD]
        for parameter in parameters:
            for junk in JUNK:
                for filler in (2, "a") if required else (None,):
                    arguments = [junk if x is parameter else filler for x in required]
                    arguments += [junk] * (parameter.kind == parameter.VAR_POSITIONAL)
                    keywords = {parameter.name: junk} if parameter.default is not parameter.empty else {}
                    try:
                        with vcsn.limits(
                            states=2000, transitions=5000, expression_size=5000, digits=2000, matrix_entries=10**5
                        ):
                            call(*arguments, **keywords)
                    except vcsn.Error:
                        continue
                    except Exception as error:
                        foreign.add(f"{call.__qualname__}({parameter.name}): {type(error).__name__}")
    assert sorted(foreign) == []
