"""Transducers and weighted acceptors beside OpenFst: races for versus.py. Run alone, it compares memory."""

import random
import string

import pywrapfst

import vcsn
from harness import forget_peak, header, in_child, memory, race, row, timed, wanted, word_list
from openfst import acceptor, machine


def random_transducer(states, seed):
    dice, letters = random.Random(seed), "abcde"
    arcs = [
        (p, (dice.choice(["", *letters * 2]), dice.choice(letters)), dice.randrange(10), dice.randrange(states))
        for p in range(states)
        for _ in range(5)
    ]
    return vcsn.context("lat<lan(a-e), lan(a-e)>, zmin").from_transitions(arcs, [0], range(0, states, 3))


def compose(scale):
    pair = [random_transducer(round(1000 * scale**0.5), seed) for seed in (1, 2)]
    left, right = machine(pair[0]).arcsort("olabel"), machine(pair[1])
    return lambda: pair[0].compose(pair[1]), lambda: pywrapfst.compose(left, right, connect=False)


def spelling(scale):
    dice = random.Random(0)
    words = {"".join(dice.choices(string.ascii_lowercase, k=dice.randint(4, 10))) for _ in range(int(100_000 * scale))}
    context, tapes = vcsn.context("lan(a-z), zmin"), vcsn.context("lat<lan(a-z), lan(a-z)>, zmin")
    ours = [context.trie(["speling"]).partial_identity(), tapes.levenshtein(), context.trie(words).partial_identity()]
    word, edit, lexicon = map(machine, ours)

    def theirs():
        lattice = pywrapfst.compose(pywrapfst.compose(word, edit), lexicon, connect=False)
        return pywrapfst.shortestpath(lattice, nshortest=5)

    return lambda: ours[0].compose(ours[1]).compose(ours[2]).lightest(5), theirs


def minimize_push(scale):
    """Two copies of each state, whose series differ by a constant."""
    dice, half = random.Random(0), int(100_000 * scale)
    shift = [0] + [dice.randrange(5) for _ in range(2 * half - 1)]
    arcs = []
    for p in range(half):
        for letter in "abcd":
            q, weight = dice.randrange(half), dice.randrange(5, 15)
            for source in (p, p + half):
                target = q + half * dice.randrange(2)
                arcs.append((source, letter, weight + shift[source] - shift[target], target))
    final = {p + copy: shift[p + copy] for p in range(0, half, 3) for copy in (0, half)}
    automaton = vcsn.context("lal(a-d), zmin").from_transitions(arcs, [0], final).trim().strip()
    fst = machine(automaton)
    return lambda: automaton.minimize("push"), lambda: fst.copy().minimize()


def lattice(scale, letters, arcs_a_state):
    """Layers of four states, each with arcs into the next."""
    dice, states = random.Random(0), int(25_000 * scale) * 4
    arcs = [
        (p, dice.choice(letters), dice.randrange(10), p - p % 4 + 4 + dice.randrange(4))
        for p in range(states - 4)
        for _ in range(arcs_a_state)
    ]
    context = vcsn.context("lan(a-z), zmin" if "" in letters else "lal(a-z), zmin")
    return context.from_transitions(arcs, [0], range(states - 4, states))


def determinize(scale):
    automaton = lattice(scale, list(string.ascii_lowercase[:20]), 3)
    fst = machine(automaton)
    return automaton.determinize, lambda: pywrapfst.determinize(fst)


def proper(scale):
    automaton = lattice(scale, ["", *"abcd"], 3)
    fst = machine(automaton)
    return automaton.proper, lambda: fst.copy().rmepsilon(connect=False)


def push_log(scale):
    dice, states = random.Random(0), int(100_000 * scale)
    arcs = [
        (p, letter, dice.uniform(1.3, 3), (p + 1) % states if letter == "a" else dice.randrange(states))
        for p in range(states)
        for letter in "abc"
    ]
    automaton = vcsn.context("lal(abc), log").from_transitions(arcs, [0], dict.fromkeys(range(states), 2.0))
    fst = machine(automaton, "log64")
    return automaton.push_weights, lambda: fst.copy().push(delta=1e-12)


def difference(scale):
    words, context = word_list()[:: round(1 / scale)], vcsn.context("lal(a-z), b")
    left, right = context.trie(words), context.trie(words[::2])
    fsts = acceptor(left), acceptor(right)
    assert list((left % right).words()) == sorted(words[1::2], key=lambda word: (len(word), word))
    return lambda: left % right, lambda: pywrapfst.difference(*fsts, connect=False)


WORK = {
    "`compose`, two random transducers of 1,000 states": compose,
    "a word, edits and a lexicon of 100,000 words, then `lightest(5)`": spelling,
    '`minimize("push")`, cyclic, 200,000 states': minimize_push,
    "`determinize`, a lattice of 100,000 states": determinize,
    "`proper`, a lattice of 100,000 states": proper,
    "`push_weights` over `log`, cyclic, 100,000 states": push_log,
    "the difference of two word lists": difference,
}


def measure(name, side, scale=1):
    work = WORK[name](scale)[side]
    forget_peak()
    before = memory("VmRSS")
    result, seconds = timed(work, 3)
    size = result.state_number() if isinstance(result, vcsn.automaton) else None
    return seconds, (memory() - before) / 1e6, size


def races():
    for name, prepare in WORK.items():
        yield race(name, "OpenFst", *prepare(1), 2)


def main():
    header("work", "states", "MB", "OpenFst's MB", "time over that of a tenth")
    for name in filter(wanted, WORK):
        (ours, light, size), (_, heavy, _) = (in_child(measure, name, side) for side in (0, 1))
        growth = ours / in_child(measure, name, 0, 0.1)[0]
        row(name, f"{size:,}" if size else "", f"{light:.0f}", f"{heavy:.0f}", f"{growth:.1f}")


if __name__ == "__main__":
    main()
