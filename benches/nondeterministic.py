"""Quotients, inclusion and simulation, beside Mata where it is installed; word lists beside pynini.

Usage: python benches/nondeterministic.py [quotient] [inclusion] [simulation] [words]
"""

import multiprocessing
import queue
import random
from functools import partial

import families
import vcsn
from harness import DATA, built, header, row, timed, wanted, yardstick

try:
    from libmata.nfa import nfa as mata
except ImportError:
    mata = None

PATIENCE = 12
FILES = ["armc-medium-1 armc-medium-2", "armc-hard-1 armc-hard-2"]
FILES += [f"diff_{kind}-50-lhs diff_{kind}-50-rhs" for kind in ("sat", "unsat")]


def peer(automaton, codes):
    nfa = mata.Nfa(automaton.state_number())
    nfa.make_initial_states(list(automaton.initial_weights()))
    nfa.make_final_states(list(automaton.final_weights()))
    for source, letter, _, target in automaton.transitions():
        nfa.add_transition(source, codes.setdefault(letter, len(codes)), target)
    return nfa


def pairs():
    for names in FILES:
        paths = [DATA / "nfa" / f"{name}.mata" for name in names.split()]
        if all(path.exists() for path in paths):
            left, right = (vcsn.automaton(filename=path) for path in paths)
            yield f"`{paths[0].stem}` in `{paths[1].stem}`", left, right
            yield "the converse", right, left
    context = vcsn.context("lal(ab), b")
    for left, right in [("[ab]*aa[ab]{500}", "[ab]*a[ab]{501}"), ("[ab]*a[ab]{500}", "[ab]*b[ab]{499}")]:
        yield f"`{left}` in `{right}`", *(context.expression(text).automaton() for text in (left, right))


def timed_in_mata(operation, automata, results):
    codes = {}
    nfas = [peer(automaton, codes) for automaton in automata]
    answer, seconds = timed(lambda: getattr(mata, operation)(*nfas), 3)
    results.put((answer if isinstance(answer, bool) else answer.num_of_states(), seconds))


def beside(seconds, operation, *automata):
    """Mata's answer; and our milliseconds, Mata's and the ratio. Mata is stopped after a while."""
    ours = f"{1000 * seconds:.2f}"
    if mata is None:
        return None, [ours, "", ""]
    results = multiprocessing.Queue()
    child = multiprocessing.Process(target=timed_in_mata, args=(operation, automata, results))
    child.start()
    try:
        answer, theirs = results.get(timeout=PATIENCE)
    except queue.Empty:
        return None, [ours, f"stopped after {PATIENCE} s", ""]
    finally:
        child.kill()
    return answer, [ours, f"{1000 * theirs:.2f}", f"{theirs / seconds:.1f}"]


def inclusion():
    header("inclusion", "holds", "ms", "Mata's ms", "times faster")
    for name, left, right in pairs():
        holds, seconds = timed(partial(left.is_included, right), 3)
        answer, cells = beside(seconds, "is_included", left, right)
        assert answer in (None, holds)
        row(name, holds, *cells)


def simulation():
    header("simulation", "states", "Mata's states", "ms", "Mata's ms", "times faster")
    inputs = {f"`{path.stem}`": vcsn.automaton(filename=path) for path in sorted(DATA.glob("nfa/armc-hard*"))}
    inputs["`doubled_nfa(2000)`"] = built(families.doubled_nfa(2000))
    words = "+".join(f"[ab]*a[ab]{{{length}}}[ab]*" for length in range(0, 100, 2))
    inputs["50 patterns that imply the first"] = vcsn.B.expression(words).standard()
    for name, automaton in inputs.items():
        result, seconds = timed(partial(automaton.minimize, "simulation"), 3)
        states, cells = beside(seconds, "reduce", automaton)
        size = f"{states:,}" if states else ""
        row(name, f"{automaton.state_number():,} to {result.state_number():,}", size, *cells)


def quotient():
    unit = yardstick()
    header("`doubled_nfa(200000).min_quotient()` over", "seconds", "yardsticks")
    for weightset in "bz":
        seconds = timed(built(families.doubled_nfa(200_000, weightset)).min_quotient, 3)[1]
        row(weightset, f"{seconds:.2f}", f"{seconds / unit:.2f}")


def words():
    import pynini

    dice = random.Random(0)
    stems = ["".join(dice.choices("abcdeéfghiïlmnoprstu", k=dice.randint(3, 8))) for _ in range(20_000)]
    entries = sorted({stem + ending for stem in stems for ending in ["", "s", "er", "ée", "ons", "ait"]})
    ours = timed(lambda: vcsn.B.trie(entries, "words"), 3)[1]
    theirs = timed(lambda: pynini.string_map(entries, input_token_type="utf8", output_token_type="utf8"), 3)[1]
    print(f"`trie` of {len(entries):,} words: {1000 * ours:.0f} ms; `pynini.string_map`: {1000 * theirs:.0f} ms.")
    context, text = vcsn.context(r"lal_char(\x00-\xff), b"), "[^@]{1,64}@[^@]{1,255}"
    result, seconds = timed(lambda: context.expression(text).automaton().determinize().minimize(), 3)
    print(f"`{text}` over 256 letters, to its minimal automaton of {result.state_number()} states: {seconds:.2f} s.")


if __name__ == "__main__":
    for table in (quotient, inclusion, simulation, words):
        if wanted(table.__name__):
            table()
            print()
