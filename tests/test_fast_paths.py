"""Each fast path is taken by some input, and gives what the general method gives."""

import random
import warnings
from fractions import Fraction

import pytest

import families
import oracles
import vcsn
from vcsn import _fast_paths


def drawn(weightset, size, density, weights, seed=0, letters="ab"):
    context = vcsn.context(f"lal({letters}), {weightset}")
    return context.random_automaton(size, density, num_final=1 + size // 4, weights=weights, seed=seed)


def dense(weightset, size, weights):
    dice = random.Random(0)
    arcs = [(p, a, dice.choice(weights), q) for p in range(size) for a in "ab" for q in range(size)]
    return vcsn.context(f"lal(ab), {weightset}").from_transitions(arcs, [0], range(size))


def silent_moves(size=40):
    dice = random.Random(0)
    arcs = [(p, a, dice.random() / size, q) for p in range(size) for a in ("", "a", "b") for q in range(size)]
    return vcsn.context("lan(ab), r").from_transitions(arcs, [0], [1])


def lattice(layers=12, width=4):
    dice = random.Random(0)
    arcs = [
        (layer * width + p, dice.choice("abcd"), dice.randrange(9), (layer + 1) * width + dice.randrange(width))
        for layer in range(layers)
        for p in range(width)
        for _ in range(5)
    ]
    return vcsn.context("lal(abcd), zmin").from_transitions(arcs, [0], range(layers * width, (layers + 1) * width))


def hidden_rank(weightset, rank, size, entries):
    """Products of drawn matrices through `rank` dimensions, so that the basis has long numbers."""
    dice = random.Random(0)

    def matrix(height, width):
        return [[dice.randrange(-entries, entries) for _ in range(width)] for _ in range(height)]

    def product(left, right):
        return [[sum(map(int.__mul__, row, column)) for column in zip(*right, strict=True)] for row in left]

    basis = matrix(rank, size)
    matrices = {letter: product(matrix(size, rank), basis) for letter in "ab"}
    return vcsn.context(f"lal(ab), {weightset}").from_matrices(basis[0], matrices, matrix(1, size)[0])


def corrector(words):
    return vcsn.context("lat<lan(ab), lan(ab)>, zmin").levenshtein() @ vcsn.context("lal(ab), zmin").trie(
        sorted(words)[::3]
    )


def series(automaton):
    return automaton.state_number(), automaton.shortest(len=4)


def approximately(weight):
    return pytest.approx(weight.value(), rel=1e-9)


WORDS = sorted(oracles.words(5))
LADYBIRD = vcsn.context("lal(abc), b").ladybird

CALLS = {
    "typed_loops": lambda: drawn("z", 40, 0.1, [1, -1]).minimize(),
    "transpose_by_label": lambda: dense("z", 20, [1, 2]).transpose(),
    "pair_table": lambda: drawn("z", 20, 0.1, [1, 2]) & drawn("z", 20, 0.1, [1, 3], seed=1),
    "coaccessible_sweeps": lambda: vcsn.automaton(families.daut(families.fibonacci(8)) + "\n0 -> 999 b").trim(),
    "acyclic_distances": lambda: lattice().lightest_automaton(),
    "gauss_seidel": lambda: approximately(drawn("r", 300, 0.02, [0.01, 0.05]).weight_series()),
    "sparse_staircase": lambda: vcsn.context("lal, r").expression("(<0.5>abc)*{2}+<3>(abc)*ab").standard().rank(),
    "sequence_by_levels": lambda: drawn("q", 5, 0.4, [Fraction(1, 3), -2, 10**6], letters="01").sequence(700),
    "hankel_product": lambda: dense("r", 5, [0.5, -0.25]).hankel_matrix(2).tolist(),
    "stein_equation": lambda: approximately(dense("r", 12, [0.01, -0.05]).inner(dense("r", 13, [0.03, 0.01]))),
    "dense_closure": lambda: approximately(silent_moves().proper()("ab")),
    "dense_series_sum": lambda: approximately(dense("r", 40, [0.01, -0.005]).weight_series()),
    "few_terms": lambda: (lattice().determinize(), drawn("q", 10, 0.3, [1, -2]).evaluate_many(WORDS)),
    "shared_prefixes": lambda: drawn("q", 10, 0.3, [1, -2]).evaluate_many(WORDS),
    "near_lightest": lambda: drawn("zmin", 300, 0.1, [1, 2, 5]).lightest(3),
    "bitmap_sort": lambda: LADYBIRD(9).determinize(),
    "deterministic_copy": lambda: lattice().determinize().determinize(),
    "batched_exploration": lambda: vcsn.context("lal(ab), zmin").de_bruijn(11).determinize(),
    "small_vectors": lambda: vcsn.Z.expression("(a+b)*a(a+b){6} + <2>(a+b)*b(a+b)").automaton().dfao(),
    "fingerprints": lambda: vcsn.automaton(families.daut(families.railroad(400))).minimize(),
    "dense_search": lambda: series(hidden_rank("fp(65537)", 100, 160, 100).reduce()),
    "full_rank_test": lambda: series(dense("q", 40, [Fraction(1, 1009), Fraction(2, 1013), 1]).left_reduce()),
    "long_number_check": lambda: series(hidden_rank("q", 20, 30, 10**6).reduce()),
    "searched_states": lambda: vcsn.context("lal(ab), zmin").trie(["ab"]) @ drawn("zmin", 300, 0.9, [1, 2]),
    "nearest_outputs": lambda: corrector(oracles.words(11)).transduce("abba", 3),
    "best_output": lambda: corrector(WORDS).apply_many(WORDS),
    "word_list": lambda: list(lattice(6).words()),
    "successor_table": lambda: [
        (a.evaluate_many(WORDS), [word in a for word in [*WORDS, "ax", "a\\e", "é", "aεb", ["a"]]])
        for a in (
            drawn("b", 6, 0.3, [1], letters="ab\\\\"),
            lattice(3),
            lattice(3).determinize().automaton("lal(a-d), zmin"),
        )
    ],
    "hopcroft_karp": lambda: [LADYBIRD(5).is_equivalent(other) for other in (LADYBIRD(5).determinize(), LADYBIRD(6))],
}


@pytest.mark.parametrize("name", _fast_paths.NAMES)
def test_a_fast_path_changes_no_result(name):
    with _fast_paths.without() as everything:
        fast = CALLS[name]()
    with _fast_paths.without(name) as all_but_one:
        general = CALLS[name]()
    assert name in everything.taken
    assert name not in all_but_one.taken
    assert getattr(fast, "expected", fast) == general


def outcome(ask, text):
    """The answer or the error, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            answer = ask(text)
        except vcsn.Error as error:
            answer = type(error)
    return answer, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("labels", ["lal", "lal(ab)", "lal(ab\\ )", "lal(ab\\')"])
def test_the_table_of_successors_reads_syntax_as_the_general_evaluation(labels):
    dice, automaton = random.Random(0), vcsn.context(f"{labels}, b").regex("(a|b)*a").automaton()
    automaton.evaluate_many(WORDS)
    for _ in range(1500):
        text = "".join(dice.choices("aaaaabb '\"|\\e\u03b5\u03b1\u2019\t\xa0\0<", k=dice.randrange(6)))
        for ask in (automaton.__contains__, automaton.evaluate):
            for word in (text, list(text), [text[:2], *text[2:]]):
                with _fast_paths.without("successor_table"):
                    general = outcome(ask, word)
                assert outcome(ask, word) == general, word


def test_an_automaton_with_many_subsets_gets_its_table_once_the_words_repay_it():
    dice, automaton = random.Random(0), vcsn.B.regex("[ab]*a[ab]{12}").automaton()
    are_taken = []
    for count in (1, 5000):
        words = ["".join(dice.choices("ab", k=20)) for _ in range(count)]
        with _fast_paths.without() as paths:
            assert [word in automaton for word in words] == [word[-13] == "a" for word in words]
        are_taken.append("successor_table" in paths.taken)
    assert are_taken == [False, True]


@pytest.mark.parametrize("labels", ["lal", "lal(\u4e00-\u4fff)"])
def test_a_dictionary_too_wide_for_a_dense_table_answers_as_a_set(labels):
    dice, letters = random.Random(0), [chr(0x4E00 + place) for place in range(300)]
    words = {"".join(dice.choices(letters, k=dice.randint(1, 4))) for _ in range(1000)}
    automaton = vcsn.context(f"{labels}, b").trie(words)
    queries = [variant for word in sorted(words) for variant in (word, word[1:], word + word[0], word[::-1])]
    with _fast_paths.without() as switches:
        assert automaton.evaluate_many(queries) == [query in words for query in queries]
        assert not any(f"{word}Q" in automaton or f"Q{word}" in automaton for word in words)
        assert all(f"{word}\\e" in automaton for word in words)
    assert "successor_table" in switches.taken
