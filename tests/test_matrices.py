import functools
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import oracles
import vcsn
from oracles import B, Q, R, Z, random_machine


@pytest.mark.parametrize("ring", oracles.ALL, ids=repr)
@pytest.mark.filterwarnings("ignore:invalid value encountered in matmul")
def test_representations_multiply_to_the_weights_and_read_back(ring):
    for seed in range(8):
        machine = random_machine(ring, seed, size=1 + seed % 4, density=0.5)
        a, c = machine.build(), ring.context()
        initial, matrices, final = a.linear_representation()
        for word in oracles.words(3):
            product = functools.reduce(np.matmul, [matrices[letter] for letter in word], initial) @ final
            assert oracles.value(ring, c.weight(product)) == machine.weight(word)
        assert c.from_matrices(initial, matrices, final) == a
        assert c.from_transitions(a.transitions(), a.initial_weights(), a.final_weights(), a.state_number()) == a
        assert "pmatrix" in a.linear_representation()._repr_latex_()
        hankel = a.hankel_matrix(2)
        assert [[oracles.value(ring, c.weight(entry)) for entry in row] for row in hankel] == [
            [machine.weight(u + v) for v in oracles.words(2)] for u in oracles.words(2)
        ]


def test_exact_types_and_other_ones():
    a = vcsn.Q.expression("<1/3>a + <300>b").standard()
    assert {type(x) for x in a.linear_representation().matrices["a"].flat} == {Fraction}
    assert {type(x) for x in vcsn.Z.expression("a").standard().linear_representation().final} == {int}
    assert a.linear_representation(np.float32).matrices["a"][0, 1] == np.float32(1 / 3)
    assert a.linear_representation(sparse=True).matrices["b"].nnz == 1
    for automaton, dtype in [(a, int), (vcsn.Z.expression("<300>a").standard(), np.int8), (10**400 * a, float)]:
        with pytest.raises(vcsn.Error, match="overflow or be lost"):
            automaton.linear_representation(dtype)
    with pytest.raises(vcsn.Error, match="overflow or be lost"):
        vcsn.Z.expression(f"<{2**63}>a").standard().linear_representation(sparse=True)


def test_every_layout_of_matrices():
    matrix = np.array([[1, 2], [0, 3]])
    expected = vcsn.Z.from_transitions([(0, "a", 1, 0), (0, "a", 2, 1), (1, "a", 3, 1)], [0], {1: 2**70})
    strided = np.kron(matrix, np.ones((2, 2), int))[::2, ::2]
    for given in (
        matrix.tolist(),
        np.asfortranarray(matrix),
        strided,
        matrix.astype(">f4"),
        sparse.csc_array(matrix),
        sparse.lil_matrix(matrix),
    ):
        assert vcsn.Z.from_matrices([[1, 0]], {"a": given}, [[0.0], [2**70]]) == expected
    columns = (np.array([0, 0, 1]), np.array(["a"] * 3), np.array([1, 2, 3]), np.array([0, 1, 1]))
    assert vcsn.Z.from_transitions(columns, [0], {1: 2**70}) == expected
    assert vcsn.Z.from_matrices([], {"a": []}, []).state_number() == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vcsn.Q.from_matrices([1, 0], {"b": np.ones((2, 3))}, [0, 1]), r"'b' has the shape \(2, 3\).*\(2, 2\)"),
        (lambda: vcsn.Q.from_matrices([1], {"a": [[0.1]]}, [1]), "0.1 may have been rounded.*Fraction.*'1/10'"),
        (lambda: vcsn.Q.from_transitions([(0, "a", -1)], [0], [0]), "at least 0|from 0"),
        (lambda: vcsn.Q.from_transitions([(0, "a", 1), (0,)], [0], [0]), "transition 1"),
        (lambda: Q.context().from_transitions([(0, "z", 1)], [0], [0]), "not in the alphabet"),
        (lambda: Q.context().de_bruijn(2).hankel_matrix(10**9), "matrix_entries"),
        (lambda: Q.context().de_bruijn(10**5).linear_representation(), "matrix_entries"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(vcsn.Error, match=message):
        call()


def test_networkx():
    graph = vcsn.Z.expression("<2>a+<3>b").automaton().to_networkx()
    assert (graph.number_of_edges(0, 1), graph.nodes[0]["initial"], graph.nodes[1]["final"]) == (2, 1, 1)


def test_examples_1_and_2_of_watanabe():
    arcs = zip([0, 1, 2, 3, 4] * 2, "0000011111", [1, 4, 0, 2, 4, 2, 2, 2, 3, 4], strict=True)
    model = vcsn.B.from_transitions(arcs, [0], [2]).state_space()
    assert model.A["0"].tolist() == [
        [0, 0, 1, 0, 0],
        [1, 0, 0, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0],
        [0, 1, 0, 0, 1],
    ]
    assert model.A["1"].tolist() == [
        [0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0],
        [1, 1, 1, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 0, 0, 1],
    ]
    assert (model.c.tolist(), model.x0.tolist()) == ([0, 0, 1, 0, 0], [1, 0, 0, 0, 0])
    assert model.reachability_matrix().tolist() == [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 0],
        [0, 0, 0, 1],
    ]
    rows = ["00100", "00010", "11100", "00000", "10110", "00110", "11110"]
    assert ["".join(map(str, row)) for row in model.observability_matrix()] == rows
    assert (model.is_reachable(), model.is_observable()) == (False, False)
    minimal, T = model.minimize()
    assert T.tolist() == [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0]]
    assert (minimal.A["0"].tolist(), minimal.A["1"].tolist()) == (
        [[0, 0, 1], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 0], [0, 0, 0], [1, 1, 1]],
    )
    assert (minimal.c.tolist(), minimal.x0.tolist()) == ([0, 0, 1], [1, 0, 0])


def test_state_space_algorithms_agree_with_the_ordinary_ones():
    for seed in range(60):
        machine = random_machine(B, seed)
        a = machine.build()
        model = a.state_space()
        assert model.run("abba")[1].tolist() == [machine.weight("abba"[:end]) for end in range(5)]
        R, O = model.reachability_matrix(), model.observability_matrix()  # noqa: E741
        assert np.array_equal(O @ R > 0, a.hankel_matrix(prefixes=R.columns, suffixes=O.rows).T)
        deterministic, T = model.determinize()
        assert deterministic.automaton() == a.determinize()
        assert deterministic.is_similar(model, T)
        assert not T.size or not deterministic.is_similar(model, 0 * T)
        minimal, T = deterministic.minimize()
        assert deterministic.is_similar(minimal, T)
        assert minimal.automaton() == a.determinize().minimize() == a.determinize().minimize("state_space")


def stern(count):
    values = [0, 1]
    for n in range(2, count):
        values.append(values[n // 2] + n % 2 * values[n // 2 + n % 2])
    return values


@pytest.mark.parametrize("ring", [Z, Q], ids=repr)
def test_regular_sequences(ring):
    for values in (stern(1000), [bin(n).count("1") for n in range(1000)]):
        guess = vcsn.context(f"lal, {ring.name}").from_sequence(values[:50])
        assert (guess.state_number(), guess.checked_words, guess.sequence(1000)) == (2, 50, values)
        assert "50 words" in repr(guess)
    assert vcsn.Q.from_sequence([n * n for n in range(3000)], base=12).sequence(5000)[-1] == 4999**2


@pytest.mark.parametrize("ring", oracles.EXACT_RINGS, ids=repr)
def test_random_automata_are_recovered(ring):
    for seed in range(8):
        target = random_machine(ring, seed, density=0.4).build()
        guess = ring.context().from_series(target.evaluate, checks=100)
        assert guess.is_equivalent(target)
        assert (guess.state_number(), guess.context()) == (target.rank(), target.context())


def test_guessing_fails_clearly():
    for values in (stern(5), [pow(3, n * n, 1009) for n in range(200)]):
        with pytest.raises(vcsn.Error, match="too few values"):
            vcsn.Q.from_sequence(values)
    with pytest.raises(vcsn.Error, match="more than 6 states"):
        Q.context().from_series(lambda word: int(word == word[::-1]), max_states=6)


@pytest.mark.parametrize("size", [1, 4, 45])
def test_singular_values_against_a_large_hankel_block(size):
    dice = np.random.default_rng(size)
    matrices = {letter: dice.normal(size=(size, size)) * 0.12 / size**0.5 for letter in "ab"}
    a = R.context().from_matrices(dice.normal(size=size), matrices, dice.normal(size=size))
    block = np.asarray(a.hankel_matrix(7))
    expected = np.linalg.svd(block, compute_uv=False)
    assert a.hankel_singular_values()[:4] == pytest.approx(expected[: min(size, 4)], abs=1e-6)
    smaller = a.approximate(2)
    assert smaller.state_number() == min(size, 2)
    assert np.linalg.norm(block - smaller.hankel_matrix(7), 2) <= 2 * expected[2:].sum() + 1e-9


@pytest.mark.parametrize("text", ["a*", "(<0.8>a+<0.8>b)*", "(<-2>a)*", "(<2>a{50})*"])
def test_a_series_that_is_not_square_summable(text):
    with pytest.raises(vcsn.Error, match="not square-summable"):
        R.context().expression(text).standard().hankel_singular_values()


def test_matrices_of_a_research_automaton(walnut):
    a = vcsn.automaton(filename=walnut / "abfirsttri.txt").count(1, 2).reduce()
    initial, matrices, final = a.linear_representation()
    assert initial @ matrices["0|1"] @ matrices["1|0"] @ final == a("01|10") == a.state_space().run("01|10")[1][-1]
    assert a.context().from_matrices(*a.linear_representation(sparse=True)) == a
    assert (initial.shape, a.hankel_matrix(3).shape) == ((264,), (85, 85))
