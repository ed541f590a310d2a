"""The calls that everybody makes: races for versus.py. Run alone, it times plain data in and out."""

import random
import re
from functools import partial

import pynini
import pywrapfst

import vcsn
from harness import race, timed, word_list
from openfst import acceptor


def random_dfa(states, seed):
    dice = random.Random(seed)
    transitions = [(p, a, dice.randrange(states)) for p in range(states) for a in "abcd"]
    return vcsn.context("lal(a-d), b").from_transitions(transitions, [0], range(0, states, 2))


def membership():
    dice, pattern = random.Random(0), "(a|b)*abb"
    dfa, matches = vcsn.B.regex(pattern).automaton().determinize().minimize(), re.compile(pattern).fullmatch
    words = ["".join(dice.choices("ab", k=12)) for _ in range(200_000)]
    few, long = words[:1000], "".join(dice.choices("ab", k=5_000_000))
    assert list(map(bool, dfa.evaluate_many(words))) == [bool(matches(word)) for word in words]
    yield race(
        "`word in a`, 12 letters",
        "`re`",
        lambda: [w in dfa for w in few],
        lambda: [matches(w) for w in few],
        items=len(few),
    )
    name = "`evaluate_many`, 200,000 words of 12 letters"
    yield race(name, "`re`", lambda: dfa.evaluate_many(words), lambda: [matches(word) for word in words])
    yield race("one word of 5,000,000 letters", "`re`", lambda: long in dfa, lambda: matches(long))
    # A class spares `re` its backtracking. The second pattern has too many subsets for a table of successors.
    for pattern in ("[ab]*abb", "[ab]*a[ab]{20}"):
        automaton, fullmatch = vcsn.B.regex(pattern).automaton(), re.compile(pattern).fullmatch
        ours, theirs = partial(automaton.__contains__, long), partial(fullmatch, long)
        yield race(f"that word in `{pattern}`", "`re`", ours, theirs, 3)


def constructions():
    ladybird = vcsn.context("lal(abc), b").ladybird(18)
    fst = acceptor(ladybird)
    yield race("`ladybird(18).determinize()`", "OpenFst", ladybird.determinize, lambda: pywrapfst.determinize(fst), 2)
    pair = [random_dfa(1100, seed) for seed in (1, 2)]
    fsts = [acceptor(automaton) for automaton in pair]
    name = "`conjunction` of two random automata, to a million states"
    yield race(name, "OpenFst", lambda: pair[0] & pair[1], lambda: pywrapfst.intersect(*fsts, connect=False), 2)


def word_lists():
    words, context = word_list(), vcsn.context("lal(a-z), b")
    yield race(
        f"`trie` of {len(words):,} words", "pynini", lambda: context.trie(words), lambda: pynini.string_map(words)
    )
    some = words[::13]
    trie, matches = context.trie(some), re.compile("|".join(some)).fullmatch
    name = f"`word in a`, the trie of {len(some):,} words"
    yield race(name, "`re`", lambda: [w in trie for w in some], lambda: [matches(w) for w in some], items=len(some))


def files():
    table = pywrapfst.SymbolTable()
    for name in ["<eps>", *word_list()]:
        table.add_symbol(name)
    dice, labels = random.Random(0), range(1, table.num_symbols())
    arcs = {
        "an acceptor with 100 weights": lambda label: (label, label, dice.randrange(100) / 8),
        "an acceptor whose weights all differ": lambda label: (label, label, 10 * dice.random()),
        "a transducer whose pairs all differ": lambda label: (label, dice.choice(labels), 1),
    }
    for what, arc in arcs.items():
        fst = pywrapfst.VectorFst()
        fst.add_states(100_000)
        for source in range(100_000):
            for label in sorted(dice.sample(labels, 5)):
                fst.add_arc(source, pywrapfst.Arc(*arc(label), dice.randrange(100_000)))
        fst.set_start(0).set_final(1).set_input_symbols(table).set_output_symbols(table)
        data = fst.write_to_string()
        readers = partial(vcsn.automaton, data), partial(pywrapfst.Fst.read_from_string, data)
        yield race(f"reading the OpenFst file of {what}", "OpenFst", *readers)
        writers = partial(vcsn.automaton(data).format, "openfst"), fst.write_to_string
        yield race(f"writing the OpenFst file of {what}", "OpenFst", *writers)
    data = fst.set_input_symbols(None).set_output_symbols(None).write_to_string()
    readers = partial(vcsn.automaton, data), partial(pywrapfst.Fst.read_from_string, data)
    yield race(f"reading the OpenFst file of {what}, with no table", "OpenFst", *readers)


def main():
    dice, context = random.Random(0), vcsn.context("lal(a-d), z")
    transitions = [(p, a, dice.randint(1, 9), dice.randrange(250_000)) for p in range(250_000) for a in "abcd"]
    automaton, building = timed(lambda: context.from_transitions(transitions, [0], [0]), 3)
    listing = timed(automaton.transitions, 3)[1]
    print(f"A million tuples: `from_transitions` {building:.2f} s, `transitions()` {listing:.2f} s.")


if __name__ == "__main__":
    main()
