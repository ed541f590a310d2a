"""Where two features meet, on inputs too large or too odd for the grid of laws."""

import os
import pickle
import sys
import warnings
from fractions import Fraction

import pytest

import vcsn
from release.compare import complaint

SWAP = "vcsn.context('lat<lan(ab), lan(ab)>, b').expression('(a|b + b|a)*').automaton()"


@pytest.fixture(autouse=True)
def _no_unexpected_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", vcsn.Warning)
        yield


@pytest.mark.parametrize("weightset", ["z", "f2", "r", "log", "zmin", "lat<z, q>"])
def test_a_boolean_operand_is_its_language(weightset):
    context = vcsn.context(f"lal(a), {weightset}")
    for make in (lambda e: e, vcsn.expression.automaton, vcsn.expression.thompson):
        language, ones = make(vcsn.B.regex("a*a*")), make(context.expression("a*"))
        for series in (ones & language, language + make(context.expression("\\z")), context.weight_one() * language):
            assert series.automaton()("aa") == context.weight_one()


def test_only_a_conversion_counts_paths():
    language = vcsn.B.regex("a*a*")
    assert language.automaton().automaton(vcsn.Z)("aa") == language.expression(vcsn.Z).automaton()("aa") == 3
    assert (2 * language.automaton())("aa") == 2


def test_a_filter_is_determinized_only_as_far_as_it_is_read():
    ambiguous = vcsn.context("lal(ab), b").expression("(a+b)*a(a+b){60}(a+b)*").automaton()
    with vcsn.limits(states=10_000):
        assert (vcsn.Z.expression("<5>a{70}").automaton() & ambiguous)("a" * 70) == 5


def test_a_boolean_transducer_gives_each_pair_one_or_warns():
    relation, copy = vcsn.context("lat<lan(a), lan(a)>, b"), vcsn.context("lal(a), z").expression("a*").automaton()
    finite = relation.expression(r"(a|\e)(\e|a) + a|a").automaton()
    assert (copy @ finite)("a|a") == 1
    with pytest.warns(vcsn.Warning, match="several paths"):
        copy @ relation.expression(r"(a|\e + \e|a)*").automaton()


def test_a_complement_keeps_its_closed_alphabet():
    outside = ~vcsn.context("lal(ab), b").expression("a")
    assert str((outside + vcsn.context("lal(c), b").expression("cc")).shortest(len=1)) == "\\e + b"
    assert "c" in (~vcsn.B.expression("a") + vcsn.B.expression("cc")).automaton()


@pytest.mark.parametrize("identities", vcsn.expression.identities_list)
def test_identities_do_not_change_a_relation(identities):
    context = vcsn.context("lat<lan(ab), lan(xy)>, b")
    assert context.expression("(a|x)*(b|y)", identities).automaton()("aab|xxy") == 1


def test_long_bounded_repetitions():
    context = vcsn.context("lal(ab), b")
    for expression in (context.expression("[ab]{0,2000}"), context.regex(".{0,2000}"), context.regex("a(.b?){0,1999}")):
        automaton = expression.automaton()
        assert ("a" * 2000 in automaton, "a" * 2001 in automaton) == (True, False)


def test_blanks_that_a_closed_alphabet_lacks_are_skipped():
    automaton = vcsn.context("lal(ab), z").expression("ab").automaton()
    assert automaton.evaluate_many(["a b", "ab\n", " ab"]) == [1, 1, 1]
    assert vcsn.context("lat<lal(01), lal(01)>, z").expression("01|11").automaton()("01 | 11") == 1
    with pytest.warns(vcsn.Warning, match="blank"):
        assert "a b" not in automaton
    assert "b a" not in automaton


def test_an_open_alphabet_takes_a_blank_in_and_says_so():
    with pytest.warns(vcsn.Warning, match="blank"):
        assert vcsn.Z.expression("ab").automaton()("a b") == 0
    with pytest.warns(vcsn.Warning, match="blank"):
        assert len(vcsn.B.word("a b")) == 3
    assert len(vcsn.B.word("a\\ b")) == 3
    assert vcsn.Z.trie(["a b"])("a b") == 1


def test_an_epsilon_inside_a_greek_word_is_a_letter():
    with pytest.warns(vcsn.Warning, match="ε is read as a letter"):
        assert len(vcsn.B.word("μέρες")) == 5
    with pytest.warns(vcsn.Warning, match="ε is read as a letter"):
        assert vcsn.B.expression("νερό").automaton()("νερό") == 1
    with pytest.warns(vcsn.Warning, match="ε is read as the empty word"):
        assert len(vcsn.B.word("aεb")) == 2
    assert str(vcsn.B.expression("a+ε")) == "\\e+a"


def test_empty_transitions_are_no_obstacle():
    automaton = vcsn.Z.expression("(a+b)*a").thompson()
    assert automaton.determinize().is_isomorphic(automaton.proper().determinize())
    assert automaton.complete().is_complete()
    assert automaton.reduce().state_number() == automaton.rank() == automaton.dfao().state_number() == 2
    for method in (automaton.reduce, automaton.determinize):
        with pytest.raises(vcsn.MissingStructureError, match="a certificate"):
            method(certificate=True)


def test_relations_that_are_not_functions_are_compared():
    context = vcsn.context("lat<lan, lan>, z")

    def relation(text):
        return context.expression(text).automaton()

    both = relation("(saw|seeP)+(saw|sawN)")
    assert both.is_equivalent(relation(r"s((aw|\e)(\e|eeP)+aw(\e|N))"))
    assert both.distinguishing_word(relation("saw|sawN")) == "saw|seeP"
    assert relation("(a|x + a|y)*").is_equivalent(relation(r"((a|\e)(\e|x+\e|y))*"))
    edits = relation(r"(a|\e + \e|a)*")
    assert edits.is_equivalent(edits)
    assert edits.distinguishing_word(relation(r"(a|\e)*(\e|a)*")) == "a|a"
    with pytest.raises(vcsn.MissingStructureError, match="undecidable"):
        edits.map_weights(bool, "b").is_equivalent(relation(r"(a|\e)*(\e|a)*").map_weights(bool, "b"))
    with pytest.raises(vcsn.MissingStructureError) as caught:
        edits.is_ambiguous()
    assert "project" not in str(caught.value)


def test_ambiguous_tropical_automata_are_compared():
    context = vcsn.context("lal(ab), zmin")

    def series(text):
        return context.expression(text, "associative").standard()

    assert series("<1>a<3>b + <2>a<1>b").is_equivalent(series("<3>ab"))
    assert series("(<1>a + <2>a)*").is_equivalent(series("(<1>a)*"))
    least_count = series("(<1>a+b)* + (a+<1>b)*")
    assert least_count.is_equivalent(least_count.minimize())
    assert least_count.distinguishing_word(series("(<1>a+b)*")) == "a"
    with pytest.raises(vcsn.MissingStructureError, match="undecidable"):
        least_count.is_equivalent(series("(<1>a+b)* + (a+<1>b)* + (<1>a+<1>b)*"))


@pytest.mark.parametrize(("weightset", "weight"), [("viterbi", 0.3), ("viterbi", 1e-5), ("rmin", 1000.3)])
def test_rounding_does_not_pile_up_along_a_long_path(weightset, weight):
    context = vcsn.context(f"lal(a), {weightset}")
    chain = context.from_transitions([(i, "a", weight, i + 1) for i in range(10_000)], [0], [10_000])
    assert chain.is_equivalent(chain.push_weights())
    assert not chain.is_equivalent(chain.rweight(0.5))


def test_a_long_cascade_of_lazy_automata_is_visited_named_and_freed(child):
    program = f"""
        swap = cascade = {SWAP}
        for _ in range(20_000):
            cascade = cascade.compose(swap, lazy=True)
        print(cascade.transduce("ab"), len(cascade.state_names()))
        for _ in range(100_000):
            cascade = cascade.compose(swap, lazy=True)
        del cascade
        for _ in range(40):
            swap = swap.compose(swap, lazy=True)
        print(swap.transduce("ab"), swap.state_number(), bool(repr(swap)))
    """
    assert child(program) == "ba 1\nab 1 True\n"


def test_lazy_operands_stay_lazy():
    huge = vcsn.context("lal(ab), b").de_bruijn(60).determinize(lazy=True)
    words = vcsn.context("law(ab), b").expression("((aa+b)*a(a+b){60}){c}").derived_term(lazy=True)
    word = "a" * 61
    with vcsn.limits(states=100_000):
        assert eval(SWAP).compose(huge, lazy=True).transduce("b" * 61).format() == word
        assert huge.conjunction(2, lazy=True)(word) == huge.conjunction(lazy=True)(word) == 1
        assert huge.determinize(lazy=True)(word) == 1
        assert huge.conjunction(vcsn.Z.expression("(<2>a)*"), lazy=True)(word) == 2**61
        assert huge.conjunction(words, lazy=True)(word) == 0


def test_a_lazy_composition_announces_the_labels_that_it_will_have():
    erasing = vcsn.context("lat<lal(a), lan(x)>, z").expression(r"(a|\e)(a|x)").automaton()
    late = erasing.compose(vcsn.context("lat<lal(x), lal(y)>, z").expression("x|y").automaton(), lazy=True)
    announced, result = late.context(), late.proper(lazy=True).trim()
    assert (result("aa|y"), late.trim().context()) == (1, announced)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_lazy_automaton_survives_a_fork(child):
    program = """
        import os, random, signal, threading, time, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        lazy, done = vcsn.context("lal(ab), b").de_bruijn(200).determinize(lazy=True), threading.Event()
        def work():
            while not done.is_set():
                lazy("".join(random.choices("ab", k=3000)))
        thread = threading.Thread(target=work)
        thread.start()
        for _ in range(20):
            time.sleep(0.005)
            if (child := os.fork()) == 0:
                signal.alarm(20)
                os._exit(int(lazy("a" * 201)) + 6)
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), end="")
        done.set()
    """
    assert child(program) == "7" * 20


def test_levenshtein_on_an_open_alphabet_warns():
    with pytest.warns(vcsn.Warning, match="alphabet is open"):
        vcsn.context("lat<lan, lan>, nmin").levenshtein()


def test_long_answers_among_ties():
    """Quadratic work would pass the limits. Its time is in `benches/growth.py`."""
    size = 20_000
    arcs = [(i, letter, 1, i + 1) for i in range(size) for letter in "ab"]
    lattice = vcsn.context("lal(ab), nmin").from_transitions(arcs, [0], [size])
    first = ["a" * size, "a" * (size - 1) + "b"]
    with vcsn.limits(matrix_entries=100 * size, expression_size=100 * size):
        for words in (lattice.lightest(2), lattice.lightest(2, "yen"), lattice.lightest_automaton(2).shortest(2)):
            assert [str(word) for word, _ in words] == first
        assert str((lattice * lattice.context().expression("a*").automaton()).shortest()) == f"<{size}>{first[0]}"
        pairs = lattice.automaton("lan(ab), nmin").partial_identity()
        assert [str(word) for word, _ in pairs.shortest(2)] == [f"{word}|{word}" for word in first]


@pytest.mark.parametrize("weightset", ["z", "r", "c", "lat<z, z>", "lat<r, q>", "polynomialset<law(x), z>"])
def test_a_series_that_cancels_has_no_word(weightset):
    automaton = vcsn.context(f"lal(ab), {weightset}").de_bruijn(30)
    for series in (automaton, automaton.automaton(f"lan(ab), {weightset}").partial_identity()):
        assert len((series - series).shortest()) == 0


def test_drawing_follows_fractions_beyond_the_doubles():
    rows = [(0, "a", Fraction(1, 10**330), 1), (1, "a", 10**300, 3), (0, "b", Fraction(1, 10**300), 2), (2, "b", 1, 3)]
    assert set(map(str, vcsn.Q.from_transitions(rows, [0], [3]).sample(2, 20, seed=1))) == {"aa"}


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_keep_what_a_subclass_adds(protocol):
    def copied(value):
        return pickle.loads(pickle.dumps(value, protocol))

    automaton = vcsn.Z.expression("a*").standard()
    matrix = automaton.hankel_matrix(1)
    assert (copied(matrix).rows, copied(matrix).tolist()) == (matrix.rows, matrix.tolist())
    assert copied(vcsn.Z.from_sequence(range(32))).checked_words == 32
    for value in (automaton.coarsest_congruence(), automaton.refinement_steps(), automaton.generating_function()):
        assert (type(copied(value)), copied(value)) == (type(value), value)


def test_the_limit_on_memory_counts_what_one_call_allocates():
    ladybird = vcsn.context("lal(abc), b").ladybird
    held = ladybird(18).determinize()
    with vcsn.limits(memory=2_000_000):
        assert ladybird(8).determinize().state_number() == 255
        with pytest.raises(vcsn.LimitError, match="2000000 bytes of memory, the limit 'memory'"):
            ladybird(18).determinize()
    assert held.state_number() == 2**18 - 1
    assert 0 < vcsn.config.memory <= sys.maxsize


def test_the_comparison_with_a_release_complains_of_each_kind_of_loss():
    old = {"meaning": "a", "seconds": 0.1, "bytes": 1e8, "states": 50}
    changes = [
        {},
        {"meaning": "b"},
        {"refusal": "no"},
        {"seconds": 0.3},
        {"bytes": 3e8},
        {"states": 200},
        {"seconds": 0.15},
    ]
    assert [complaint(old, old | change) for change in changes] == [
        None,
        "changed meaning",
        "newly refused",
        "twice the seconds",
        "twice the bytes",
        "twice the states",
        None,
    ]


@pytest.mark.parametrize(
    ("weightset", "text", "identities"), [("lat<z, z>", "(<1,0>a)*<0,1>b", "linear"), ("b", "a(b<0>)", "none")]
)
def test_a_word_that_a_weight_turns_to_zero_is_in_the_complement(weightset, text, identities):
    context = vcsn.context(f"lal(ab), {weightset}")
    assert context.expression(text, identities).complement().automaton()("ab") == context.weight_one()


def test_an_ambiguous_boolean_expression_weighs_one_beside_costs():
    language = vcsn.B.expression("(a+a)&a", "none")
    assert (vcsn.context("lal, log").expression("<3>a", "none") & language).automaton()("a") == 3


@pytest.mark.parametrize(
    ("context", "left", "right"), [("lat<lan, lan>, z", r"(<2>\e){T}", "a|b+b|a"), ("lal, z", "a", "x*y")]
)
def test_a_tuple_of_expressions_is_read_back(context, left, right):
    both = vcsn.context(context).expression(left) | vcsn.context(context).expression(right)
    assert both.context().expression(str(both)) == both


def test_paths_that_tie_in_doubles_are_listed_in_linear_space():
    steps = [(state, letter, 0.1, state + 1) for state in range(3000) for letter in "ab"]
    ladder = vcsn.context("lal(ab), rmin").from_transitions(steps, [0], [3000])
    with vcsn.limits(memory=50_000_000):
        assert ladder.lightest_automaton(3).state_number() == 3 * 3001


def test_a_finite_relation_with_a_long_lag_is_compared_in_little_space():
    texts = (r"(a{500}|\e)(\e|x{500})", "(a|x){500}", "(a|x){499}(a|y)")
    late, even, other = (vcsn.context("lat<lan, lan>, b").expression(text).automaton() for text in texts)
    with vcsn.limits(memory=50_000_000):
        assert (late.is_equivalent(even), late.is_equivalent(other)) == (True, False)


def test_a_certificate_holds_though_its_result_has_a_mode_that_grows_and_cancels():
    context = vcsn.context("lal(ab), r")
    twins = [(p + i, x, w, q + i) for i in (0, 2) for p, x, w, q in [(0, "a", 2, 0), (0, "b", 1, 1), (1, "a", -1, 0)]]
    source = context.from_transitions(twins, {0: 2, 2: 2}, {0: -1, 1: 2, 2: -1, 3: 2})
    arcs = [(0, "a", 2, 0), (0, "b", 1, 1), (1, "a", -1, 2), (2, "b", 1, 1), (2, "a", 2, 2)]
    result = context.from_transitions(arcs, {0: 2}, {0: -2, 1: 4, 2: -2})
    assert vcsn.conjugacy(result, source, [[1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]]).holds()


@pytest.mark.filterwarnings("error")
def test_empty_paths_that_cancel_are_no_underflow():
    arcs = [(0, "", (1, 1), 1), (0, "", (-1, 1), 2), (1, "", (1, 1), 2), (0, "", (0.5, 0), 3), (3, "", (1, 1), 0)]
    a = vcsn.context("lan(a), lat<r, z>").from_transitions(arcs, [0], [2])
    assert str(a.proper()("")) == "0,2"


def test_a_mirrored_language_joins_weights_that_do_not_commute():
    mirrored = vcsn.context("lal(ab), b").expression("(ab){T}")
    assert str((vcsn.context("lal(ab), h").expression("<i>a") + mirrored).shortest(2)) == "<i>a + ba"
