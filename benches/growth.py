"""Time and memory at one size and at ten times it. Usage: python benches/growth.py [NAME...]"""

import random

import vcsn
from harness import forget_peak, header, in_child, memory, row, timed, wanted

SIZE = 100_000


def words(size):
    dice = random.Random(0)
    return "+".join("".join(dice.choices("abcdefgh", k=8)) for _ in range(size // 10))


def dfa(size, weightset="b"):
    dice = random.Random(0)
    transitions = [(p, a, dice.randrange(size)) for p in range(size) for a in (0, 1)]
    return vcsn.context(f"lal(01), {weightset}").from_transitions(transitions, [0], range(0, size, 3))


def prepare(name, size):
    """The work of one row, with its input already made."""
    action, _, detail = name.partition(" ")
    if action in ("read", "write"):
        automaton = dfa(size)
        text = automaton.format(detail)
        return (lambda: vcsn.automaton(text, detail)) if action == "read" else lambda: automaton.format(detail)
    if detail == "expression":
        text = words(size)
        expression = vcsn.Z.expression(text)
        return {"parse": lambda: vcsn.Z.expression(text), "print": expression.format, "standard": expression.standard}[
            action
        ]
    if action == "derived_term":
        return vcsn.B.expression(f"(ab){{{size // 2}}}").derived_term
    if action == "evaluate":
        automaton, word = dfa(100, "z"), "01" * size
        return lambda: automaton(word)
    automaton = dfa(size)
    if action in ("conjunction", "shuffle"):
        small = dfa(3)
        return lambda: getattr(automaton, action)(small)
    return getattr(automaton, action)


def measure(name, size):
    work = prepare(name, size)
    forget_peak()
    before = memory("VmRSS")
    return timed(work, 3)[1], (memory() - before) / 1e6


def main():
    formats = ("daut", "dot", "att", "fado", "walnut", "json", "efsm", "openfst", "mata", "timbuk", "ba", "jflap")
    names = ["parse expression", "print expression", "standard expression", "derived_term"]
    names += [f"{action} {format}" for format in formats for action in ("read", "write")]
    header("operation", "ms", "ms at ten times", "ratio", "extra MB", "extra MB at ten times")
    for name in filter(wanted, [*names, "trim", "minimize", "conjunction", "shuffle", "evaluate"]):
        (small, light), (large, heavy) = (in_child(measure, name, size) for size in (SIZE, 10 * SIZE))
        row(name, f"{1000 * small:.0f}", f"{1000 * large:.0f}", f"{large / small:.1f}", f"{light:.0f}", f"{heavy:.0f}")


if __name__ == "__main__":
    main()
