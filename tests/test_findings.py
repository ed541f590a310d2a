"""What the fuzzers, the long run of the grid and real jobs found."""

import itertools
import warnings

import numpy as np
import pytest

import vcsn
from test_other_tools import tool


def test_a_letter_that_opens_a_weight_is_escaped():
    c = vcsn.context("lal, c")
    sum_of_words = c.polynomial("a + \\⟨b")
    assert c.polynomial(str(sum_of_words)) == sum_of_words
    automaton = vcsn.automaton("0 1 ⟨\n1", "att")
    assert vcsn.automaton(automaton.format("daut")) == automaton


def test_a_letter_may_be_named_as_another_label_prints():
    c = vcsn.context("law<string>, z")
    words = [["\\e"], [], ["a b"], ["a", "b"], ["'a b'"]]
    automaton = c.from_transitions([(0, c.word(word), weight, 1) for weight, word in enumerate(words, 1)], [0], [1])
    assert automaton.info("number of transitions") == len(words)
    for format in ("json", "daut", "dot"):
        assert vcsn.automaton(automaton.format(format)) == automaton
    assert automaton.context().from_transitions(automaton.transitions(), [0], [1]) == automaton


def test_a_state_declared_in_att_does_not_make_outputs_weights():
    context = vcsn.context("lat<lal(ab), lal(12)>, b")
    transducer = context.from_transitions([(0, "a|1", 1), (0, "b|2", 1)], [0], [1], states=3)
    assert "Infinity" in transducer.format("att")
    assert str(vcsn.automaton(transducer.format("att")).shortest(3)) == "a|1 + b|2"


def test_a_table_may_have_the_greatest_number():
    read = vcsn.automaton("0 1 old\n1", "att", symbols=f"<eps> 0\nold 1\nunused {2**63 - 1}\n")
    both = read + vcsn.context("lal<string>, b").trie(["new"])
    assert sorted(vcsn.automaton(both.format("openfst")).words()) == ["new", "old"]


def test_a_determinization_does_not_divide_by_what_is_left_of_a_cancellation():
    arcs = [(0, "a", 0.1, 1), (0, "a", 0.2, 2), (0, "a", -0.3, 3), *((p, "b", 1, 4) for p in (1, 2, 3)), (1, "b", 1, 5)]
    automaton = vcsn.context("lal, r").from_transitions([*arcs, (4, "a", 1, 5)], [0], [5])
    result, (step,) = automaton.determinize(certificate=True)
    assert step.holds()
    assert max(abs(weight) for weight in result.final_weights().values()) < 10


DRAWN = "digraph { s [shape=point]; s -> p; q [shape=doublecircle]; p -> r [label=a]; r -> q [label=b]; "


@pytest.mark.parametrize("edge", ["n -> q [arrowhead=none]", "r -> n [dir=none]"])
def test_a_note_in_a_graph_marks_no_state(edge):
    with pytest.warns(vcsn.Warning, match="no arrowhead"):
        assert list(vcsn.automaton(DRAWN + f'n [shape=plaintext, label="seen"]; {edge} }}').words()) == ["ab"]
    with pytest.warns(vcsn.Warning, match="if it is a note"):
        vcsn.automaton(DRAWN + f"n [shape=plaintext]; {edge.partition('[')[0]} }}")


def test_lambda_is_a_letter_to_the_tools():
    learned = "digraph { __start0 -> p; q [shape=doublecircle]; p -> q [label=λ]; q -> q [label=μ] }"
    assert list(vcsn.automaton(learned).words(2)) == ["λ", "λμ"]
    by_hand = DRAWN + "p -> q [label=λ] }"
    assert list(vcsn.automaton(by_hand).words()) == ["", "ab"]
    assert list(vcsn.automaton(by_hand, "dot,literal").words()) == ["λ", "ab"]
    with pytest.warns(vcsn.Warning, match="λ is read as the empty word"):
        vcsn.automaton(DRAWN + "p -> q [label=λ]; p -> q [label=μ] }")


def test_lambda_is_an_output_of_a_learned_moore_machine():
    drawn = 'digraph { __start0 -> p; p [label="p|x"]; q [label="q|λ"]; p -> q [label=a]; q -> p [label=a] }'
    assert vcsn.automaton(drawn, "dot,moore").apply("aa") == "xλx"


@pytest.mark.parametrize(
    ("first", "second", "pair"),
    [("ε:<eps>", "<eps>:ε", ("ε", "ε")), ("<eps>:x", "a:<epsilon>", ("a", "x"))],
)
def test_each_tape_of_fstdraw_has_one_name_for_the_empty_word(first, second, pair):
    edges = f'0 -> 1 [label="{first}"]; 1 -> 2 [label="{second}"]'
    transducer = vcsn.automaton(f"digraph FST {{ 0 [style=bold]; 2 [shape=doublecircle]; {edges} }}")
    assert transducer.apply(pair[0]) == pair[1]


@pytest.mark.parametrize("letters", ["a,", "a ", ", a", "a/"])
def test_the_merged_labels_of_fado(letters):
    dfa = tool("FAdo.fa").DFA()
    dfa.setInitial(dfa.addState("p"))
    dfa.addFinal(dfa.addState("q"))
    for letter in letters:
        dfa.addTransition(0, letter, 1)
    assert sorted(vcsn.automaton(dfa.dotFormat()).words()) == sorted(letters)


def test_states_may_be_names_in_numpy_data():
    rows = [("p", "a", "q"), ("q", "b", "q")]
    expected = vcsn.B.from_transitions(rows, ["p"], ["q"])
    for data in (np.array(rows), np.array(rows, dtype=object), tuple(np.array(rows).T)):
        found = vcsn.B.from_transitions(data, ["p"], ["q"])
        assert (found, found.state_names()) == (expected, ["p", "q"])


def test_a_file_without_write_permission_is_kept_from_root_too(tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("precious")
    path.chmod(0o444)
    with pytest.raises(vcsn.Error, match="cannot write"):
        vcsn.B.trie(["a"]).save(path)
    assert path.read_text() == "precious"


def test_one_table_serves_both_sides_of_an_acceptor():
    fst = tool("pywrapfst")
    table = fst.SymbolTable()
    for name in ("<eps>", "a", "b"):
        table.add_symbol(name)

    def saved(text):
        compiler = fst.Compiler()
        compiler.write(text)
        return compiler.compile().set_input_symbols(table).write_to_string()

    assert list(vcsn.automaton(saved("0 1 1 1\n1 2 2 2\n2\n")).words()) == ["ab"]
    with pytest.warns(vcsn.Warning, match="only one tape"):
        assert vcsn.automaton(saved("0 1 1 2\n1\n")).apply("a") == "2"


def test_the_commands_of_tex_in_a_graph():
    for name in (r"\epsilon", r"$\varepsilon$"):
        assert list(vcsn.automaton(DRAWN + f'p -> q [label="c,{name}"] }}').words()) == ["", "c", "ab"]
    with pytest.warns(vcsn.Warning, match="backslash"):
        vcsn.automaton(DRAWN + r'p -> q [label="\tau"] }')


def test_the_lazy_derived_terms_of_a_composition_fit_their_context():
    context = vcsn.context("lat<lal(ab), lal(ab)>, z")
    composition = context.expression("((b|a)(a|b))?") @ context.expression("((b|b)?):(b|b)")
    lazy = composition.derived_term(lazy=True)
    reported = lazy.context()
    assert reported.from_transitions(lazy.transitions(), [0], []).transitions() == lazy.transitions()


@pytest.mark.parametrize(
    ("tags", "right"),
    [
        (["<n>", "<pl>"], "<n><(pl|sg)>"),
        (["<n>", "<pl>"], "<[^>]*><pl>"),
        (["+N"], "[+]N"),
        (["+N"], r"\x2bN"),
    ],
)
def test_a_context_that_spells_a_tag_by_its_characters_warns(tags, right):
    context = vcsn.context("lat<lan, lan>, b")
    if tags == ["+N"]:
        context.trie([("c", ["c", *tags])])
    with pytest.warns(UserWarning, match="matches no part of a tag"):
        context.trie([("c", "k")]).rewrite(right=right)


def test_a_class_warns_where_it_depends_on_the_letters_met_so_far():
    context = vcsn.context("lal_char, b")
    context.regex("é")
    with pytest.warns(UserWarning, match="met so far, such as 'é'"):
        assert "é" in context.regex(r"\w+").automaton()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "é" not in context.regex(r"(?a)\w+").automaton()
        assert "7" in context.regex(r"\d").automaton()


def test_a_dot_that_matches_everything_names_no_line_feed():
    rule = vcsn.context("lat<lan, lan>, b").trie([("a", "b")]).rewrite("(?s).")
    read = vcsn.automaton(rule.format("att,hfst"), "att,hfst")
    assert rule.apply("a\naxa") == read.apply("a\naxa") == "a\nbxb"


@pytest.mark.parametrize("context", ["lal(a-z), b", "lal_char, b"])
def test_quotes_that_may_be_data_warn(context):
    automaton = vcsn.context(context).regex("[a-z]+").automaton()
    with pytest.warns(UserWarning, match="quotes of this text"):
        assert "'a'" in automaton
    with pytest.warns(UserWarning, match="quotes of this text"):
        assert automaton.evaluate_many(["a", "'a'"]) == [True, True]
    assert list("'a'") not in automaton


@pytest.mark.parametrize(("text", "answer"), [(r"C:\\temp", True), (r"C:\temp", False)])
def test_a_backslash_that_may_be_a_letter_warns_whatever_the_answer(text, answer):
    automaton = vcsn.B.regex(r"C:\\temp").automaton()
    for ask in (automaton, automaton.__contains__, lambda text: automaton.evaluate_many([text])[0]):
        with pytest.warns(UserWarning, match="another answer"):
            assert ask(text) == answer
    assert (list(text) in automaton) != answer


@pytest.mark.filterwarnings("ignore:the format .* does not say that tape")
@pytest.mark.parametrize("formats", list(itertools.permutations(["att", "efsm", "fst", "json"], 2)))
@pytest.mark.parametrize("letter", [" ", "\\", "\\x20", "New York", "@0@", "<eps>", "ε", "@_SPACE_@", "@P.A.B@"])
def test_a_letter_survives_one_format_after_another(tmp_path, formats, letter):
    given = vcsn.context("lat<lan<string>, lan<string>>, b").trie([(["a", letter], [letter])])
    current = given
    for extension in formats:
        try:
            current.save(tmp_path / f"t.{extension}")
        except vcsn.MissingStructureError:
            # Only what HFST reserves has no name in a table that is not ours.
            assert (extension, letter) in [("fst", "@_SPACE_@"), ("fst", "@P.A.B@")]
            return
        current = vcsn.automaton(tmp_path / f"t.{extension}")
    assert current.is_equivalent(given)


@pytest.mark.parametrize("weightset", ["b", "r"])
@pytest.mark.parametrize("copies", [1, 1000])
def test_a_blank_beside_tags_is_one_letter_to_every_evaluation(weightset, copies):
    arcs = [(place, (letter,), place + 1) for place, letter in enumerate(["a", " ", "b", "<pl>"])]
    automaton = vcsn.context(f"lal<string>, {weightset}").from_transitions(arcs, [0], [3, 4])
    texts = ["a b", "a b<pl>", "a a"]
    assert [automaton(text) for text in texts] == [1, 1, 0]
    assert automaton.evaluate_many(texts * copies) == [1, 1, 0] * copies
    if weightset == "r":
        assert automaton.log_weights(texts).tolist() == [0, 0, float("-inf")]
        assert automaton.best_path("a b")[0] == automaton.posteriors("a b").argmax(axis=1).tolist() == [0, 1, 2, 3]


def test_a_drawing_by_fado_with_no_final_state_is_no_mealy_machine():
    drawn = "digraph finite_state_machine { node [shape=point]; dummy; node [shape=circle]; p; dummy -> p; "
    with pytest.warns(UserWarning, match="final"):
        assert vcsn.automaton(drawn + 'p -> p [label="/, a"] }').is_useless()
