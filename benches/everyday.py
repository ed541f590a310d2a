"""Determinization and conjunction beside OpenFst, and plain data in and out."""

import random

import pywrapfst

import vcsn
from harness import header, row, timed
from openfst import acceptor


def random_dfa(states, seed):
    dice = random.Random(seed)
    transitions = [(p, a, dice.randrange(states)) for p in range(states) for a in "abcd"]
    return vcsn.context("lal(a-d), b").from_transitions(transitions, [0], range(0, states, 2))


def compare(name, ours, theirs):
    (result, seconds), (peer, peer_seconds) = timed(ours, 3), timed(theirs, 3)
    assert result.state_number() == peer.num_states()
    row(name, f"{result.state_number():,}", f"{seconds:.2f}", f"{peer_seconds:.2f}", f"{peer_seconds / seconds:.1f}")


def main():
    header("operation", "states", "seconds", "OpenFst", "times faster")
    ladybird = vcsn.context("lal(abc), b").ladybird(18)
    fst = acceptor(ladybird)
    compare("`ladybird(18).determinize()`", ladybird.determinize, lambda: pywrapfst.determinize(fst))
    pair = [random_dfa(1100, seed) for seed in (1, 2)]
    fsts = [acceptor(automaton) for automaton in pair]
    compare(
        "conjunction of two random automata",
        lambda: pair[0] & pair[1],
        lambda: pywrapfst.intersect(*fsts, connect=False),
    )

    dice, context = random.Random(0), vcsn.context("lal(a-d), z")
    transitions = [(p, a, dice.randint(1, 9), dice.randrange(250_000)) for p in range(250_000) for a in "abcd"]
    automaton, building = timed(lambda: context.from_transitions(transitions, [0], [0]), 3)
    listing = timed(automaton.transitions, 3)[1]
    print(f"\nA million tuples: `from_transitions` {building:.2f} s, `transitions()` {listing:.2f} s.")


if __name__ == "__main__":
    main()
