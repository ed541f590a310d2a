"""Time and memory at one size and at ten times it. Usage: python benches/growth.py [shapes | NAME...]"""

import random
import sys
from functools import partial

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


def shaped(shape, size):
    """Tropical automata on which a method that claims a linear cost may turn quadratic."""
    if shape == "long":
        arcs = [(p, "a", 1, p + 1) for p in range(size)]
    elif shape == "thin":
        arcs = [(p, "ab"[step - 1], p % 7, min(p + step, size)) for p in range(size) for step in (1, 2)]
    elif shape == "tied":
        arcs = [(p, letter, 1, p + 1) for p in range(size) for letter in "ab"]
    else:
        arcs = [(p, f"w{k}", k % 7, p + 1) for p in (0, 1) for k in range(size // 2)]
    context = vcsn.context("lal<string>, zmin" if shape == "wide" else "lal, zmin")
    return context.from_transitions(arcs, [0], [arcs[-1][-1]])


UNARY = """trim transpose standard star determinize minimize push_weights weight_series shortest lightest optimize
partial_identity sort is_finite info"""
LINEAR = {
    **{name: getattr(vcsn.automaton, name) for name in UNARY.split()},
    "prune": lambda a: a.prune(1),
    "add": lambda a: a + a,
    "multiply": lambda a: a * a,
    "conjunction": lambda a: a & a,
    "difference": lambda a: a % a,
    "compose": lambda a: a @ a,
    "is_equivalent": lambda a: a.is_equivalent(a.sort()),
}
SHAPES = ("long", "thin", "tied", "wide")


def shapes():
    """For each method and shape, the time at ten times the size over that at 10,000 states or letters."""
    inputs = [[shaped(shape, size) for size in (SIZE // 10, SIZE)] for shape in SHAPES]
    header("method", *SHAPES)
    for name, method in LINEAR.items():
        times = [[timed(partial(method, automaton), 3)[1] for automaton in sizes] for sizes in inputs]
        row(f"`{name}`", *(f"{large / small:.0f}" for small, large in times))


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
    shapes() if sys.argv[1:] == ["shapes"] else main()
