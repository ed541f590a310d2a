"""The paths that only larger automata take."""

import dataclasses
import hashlib
import itertools
import random

import pytest

import families
import oracles
import vcsn
from harness import built
from oracles import H, Q, Z, hankel_rank, prime_field, random_machine, series_of, with_copies
from test_reduce import AWKWARD, PRIMES

LARGE_FIELDS = [prime_field(p) for p in (10**9 + 7, 2**32 - 5, 2**32 + 15, 2**61 - 1)]


def on_every_kernel(monkeypatch, work):
    results = []
    for kernel, threads in itertools.product(vcsn._core.kernels(), (1, 3)):
        monkeypatch.setattr(vcsn.config, "kernel", kernel)
        monkeypatch.setattr(vcsn.config, "threads", threads)
        results.append(work())
    assert all(result == results[0] for result in results)
    return results[0]


@pytest.mark.parametrize("ring", [Z, Q, H, oracles.F2, *LARGE_FIELDS, *AWKWARD], ids=repr)
def test_a_free_direction_keeps_the_rank_and_the_series(ring):
    for seed in range(4):
        core = random_machine(ring, seed, size=4, density=0.5)
        automaton = with_copies(core, seed, copies=8 if ring is H else 70).build()
        for source, mirror in ((automaton, False), (automaton.transpose(), True)):
            result = source.reduce()
            assert result.state_number() == source.rank() == hankel_rank(core, 3)
            assert series_of(ring, result.transpose() if mirror else result) == core.series()


@pytest.mark.parametrize("weightset", ["q", "f2", "fp(268435399)", *(ring.name for ring in LARGE_FIELDS)])
def test_dense_matrices_in_every_field(monkeypatch, weightset):
    automaton = built(families.hidden_rank(130, 270, weightset))
    result = on_every_kernel(monkeypatch, automaton.reduce)
    words = oracles.words(3) + ["abba" * 9]
    assert result.evaluate_many(words) == automaton.evaluate_many(words)
    assert result.state_number() == automaton.rank() == automaton.reduce("left_right").state_number()
    assert result.state_number() == 130 or weightset == "f2"


@pytest.mark.parametrize("weightset", ["q", "z"])
def test_the_cheaper_side_is_lifted(monkeypatch, weightset):
    automaton = built(families.low_rank(36, 90, weightset))
    for source in (automaton, automaton.transpose()):
        result = on_every_kernel(monkeypatch, source.reduce)
        assert result.state_number() == source.rank() == 36
        assert result.evaluate_many(oracles.words(4)) == source.evaluate_many(oracles.words(4))


def test_a_named_direction_gives_what_the_first_release_gave():
    inputs = [families.hidden_rank(60, 130, name) for name in ("q", "z", "f2", "fp(65537)", "fp(1000000007)")]
    inputs += [families.low_rank(20, 70), families.sparse(300, "fp(268435399)"), families.sparse(90, "q", "a", 2)]
    texts = [repr(built(family).reduce(way).transitions()) for family in inputs for way in ("right_left", "left_right")]
    assert hashlib.sha256("".join(texts).encode()).hexdigest()[:16] == "76c1253988e24b74"


@pytest.mark.parametrize("ring", [H, dataclasses.replace(H, samples=((PRIMES[0], 0, 0, 0), (0, 1, PRIMES[1], 0)))])
def test_quaternions_agree_with_the_direct_path(ring):
    for seed in range(6):
        automaton = with_copies(random_machine(ring, seed, size=6), seed, copies=3).build()
        direct = automaton._reduce("right_left", None, False, "direct")
        assert automaton.reduce().state_number() == automaton.rank() == direct.state_number()
        assert automaton.reduce().evaluate_many(oracles.words(4)) == direct.evaluate_many(oracles.words(4))
        assert automaton.is_equivalent(direct)
        other = direct.add(ring.context().expression("<k>abba+<j>babab").standard(), "general")
        assert str(automaton.distinguishing_word(other)) == "abba"


@pytest.mark.parametrize(
    ("weightset", "weight"), [("z", 1), ("z", PRIMES[0]), ("q", "1/3"), ("fp(65537)", 1), (f"fp({2**61 - 1})", 1)]
)
def test_a_long_distinguishing_word(monkeypatch, weightset, weight):
    context, initial, arcs, final = families.sparse(400, weightset)
    signed = [{p: w * (-1) ** p for p, w in end.items()} for end in (initial, final)]
    right = built((context, signed[0], [(p, a, w * (-1) ** (p + q), q) for p, a, w, q in arcs], signed[1]))
    left = built((context, initial, arcs, final))
    assert left.is_equivalent(right)
    right = right.add(left.context().expression(f"<{weight}>(ab){{9}}+b{{19}}").standard(), "general")
    assert str(on_every_kernel(monkeypatch, lambda: left.distinguishing_word(right))) == "ab" * 9


@pytest.mark.parametrize("scale", [1, 30_000, 40_000, 10**30])
def test_dfao_of_small_and_of_large_entries(monkeypatch, scale):
    """Signed rotations of a vector of 11 entries."""
    arcs = [(p, "a", 1, (p + 1) % 11) for p in range(11)] + [(p, "b", 1 if p else -1, p) for p in range(11)]
    series = vcsn.context("lal(ab), z").from_transitions(arcs, dict.fromkeys(range(11), scale), [0])
    result = on_every_kernel(monkeypatch, series.dfao)
    assert (result.state_number(), result.is_deterministic()) == (2**11, True)
    words = ["".join(random.Random(seed).choices("ab", k=40)) for seed in range(50)]
    assert result.evaluate_many(words) == series.evaluate_many(words)


@pytest.mark.parametrize("suffix", ["txt", "daut", "json.gz", "daut.xz"])
def test_a_long_file_is_written_in_pieces(tmp_path, suffix):
    arcs = [(p, a, (2 * p + a) % 50_000) for p in range(50_000) for a in (0, 1)]
    automaton = vcsn.context("lal(01), b").from_transitions(arcs, [0], [7])
    path = tmp_path / f"long.{suffix}"
    automaton.save(path, "walnut" if suffix == "txt" else None)
    assert vcsn.automaton(filename=path).transitions() == automaton.transitions()
    assert suffix != "txt" or path.read_text() == automaton.format("walnut").removesuffix("\n") + "\n"


@pytest.mark.parametrize("ring", [oracles.B, Z, oracles.F2, oracles.R, oracles.ZMIN, H], ids=repr)
def test_the_head_start_on_nondeterministic_automata(ring):
    for seed in range(4):
        automaton = with_copies(random_machine(ring, seed, size=140, density=0.008 * (1 + seed)), seed).build()
        assert automaton.coarsest_congruence() == automaton.coarsest_congruence("dsa")
        assert len(automaton.coarsest_congruence()) <= 140


def test_words_that_share_their_prefixes():
    machine, dice = random_machine(Z, 3, size=5, density=0.5), random.Random(0)
    words = sorted("ab" * dice.randrange(20) + "".join(dice.choices("ab", k=dice.randrange(4))) for _ in range(200))
    for batch in (words, words[::-1]):
        assert machine.build().evaluate_many(batch) == list(map(machine.weight, batch))
