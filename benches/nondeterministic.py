"""Inclusion and simulation beside Mata, if it is installed: races for versus.py. Run alone, it times quotients."""

import multiprocessing
from functools import partial

import families
import vcsn
from harness import DATA, Race, built, header, row, timed, yardstick

try:
    from libmata.nfa import nfa as mata
except ImportError:
    mata = None

# The seconds after which one run of Mata is stopped.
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
            yield f"`{paths[1].stem}` in `{paths[0].stem}`", right, left
    context = vcsn.context("lal(ab), b")
    for left, right in [("[ab]*aa[ab]{500}", "[ab]*a[ab]{501}"), ("[ab]*a[ab]{500}", "[ab]*b[ab]{499}")]:
        yield f"`{left}` in `{right}`", *(context.expression(text).automaton() for text in (left, right))


def timed_in_mata(operation, automata, results):
    """Sends `None` to `results` once the inputs are built, and then the answer and the seconds of each run."""
    codes = {}
    nfas = [peer(automaton, codes) for automaton in automata]
    results.send(None)
    while True:
        answer, seconds = timed(lambda: getattr(mata, operation)(*nfas))
        results.send((answer if isinstance(answer, bool) else answer.num_of_states(), seconds))


def in_mata(operation, *automata):
    """Mata's answer and the best seconds of three runs, or no answer if its first run was stopped."""
    # A pipe writes at once, where a queue waits for a thread that Mata would keep from running.
    results, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.Process(target=timed_in_mata, args=(operation, automata, sender))
    child.start()
    try:
        results.recv()
        runs = []
        while len(runs) < 3 and results.poll(PATIENCE):
            runs.append(results.recv())
        return min(runs, default=(None, PATIENCE))
    finally:
        child.kill()


def inclusion():
    for name, left, right in pairs() if mata else ():
        holds, seconds = timed(partial(left.is_included, right), 5)
        answer, theirs = in_mata("is_included", left, right)
        assert answer in (None, holds)
        yield Race(
            f"{name}: {'yes' if holds else 'no'}", "Mata" if answer is not None else "Mata, stopped", seconds, theirs
        )


def simulation():
    inputs = {f"`{path.stem}`": vcsn.automaton(filename=path) for path in sorted(DATA.glob("nfa/armc-hard*"))}
    inputs["`doubled_nfa(2000)`"] = built(families.doubled_nfa(2000))
    words = "+".join(f"[ab]*a[ab]{{{length}}}[ab]*" for length in range(0, 100, 2))
    inputs["50 patterns that imply the first"] = vcsn.B.expression(words).standard()
    for name, automaton in inputs.items() if mata else ():
        result, seconds = timed(partial(automaton.minimize, "simulation"), 3)
        states, theirs = in_mata("reduce", automaton)
        assert states is None or result.state_number() <= states
        yield Race(f'`minimize("simulation")`, {name}', "Mata" if states else "Mata, stopped", seconds, theirs)


def quotient():
    unit = yardstick()
    header("`doubled_nfa(200000).min_quotient()` over", "seconds", "yardsticks")
    for weightset in "bz":
        seconds = timed(built(families.doubled_nfa(200_000, weightset)).min_quotient, 3)[1]
        row(weightset, f"{seconds:.2f}", f"{seconds / unit:.2f}")


if __name__ == "__main__":
    quotient()
