"""Linear algebra over each kind of field. Usage: python benches/fields.py [NAME...]"""

import functools

import families
import vcsn
from harness import built, header, row, timed, wanted, yardstick


@functools.cache
def hidden():
    return built(families.hidden_rank(600, 1200, "z"))


def modulo(prime):
    automaton = hidden().automaton(vcsn.context(f"lal(ab), fp({prime})"))
    return lambda: automaton.reduce().state_number()


def low_rank():
    automaton = built(families.low_rank(100, 300))
    return lambda: automaton.reduce().state_number()


def quaternions():
    return built(families.sparse(70, "h", degree=2, pool=["1", "i", "j", "k", "-1", "1+i"])).rank


def distinguishing_word():
    """The second automaton is in another basis, so that no states of the two merge."""
    left = built(families.sparse(1000, "z")).trim().strip()
    scaled = [(p, a, w * (-1) ** (p + q), q) for p, a, w, q in left.transitions()]
    ends = ({p: w * (-1) ** p for p, w in end.items()} for end in (left.initial_weights(), left.final_weights()))
    right = left.context().from_transitions(scaled, *ends).add(left.context().expression("a{35}").standard(), "general")
    return lambda: len(str(left.distinguishing_word(right)))


def guess():
    stern = [0, 1]
    for n in range(2, 3 * 4096):
        stern.append(stern[n // 2] + (stern[n // 2 + 1] if n % 2 else 0))
    values = [stern[3 * n + 1] * n**3 for n in range(4096)]
    return lambda: vcsn.Z.from_sequence(values).state_number()


WORK = {
    "`low_rank(100, 300).reduce()`": low_rank,
    "`hidden_rank(600, 1200).reduce()` modulo 2^28 − 57": lambda: modulo(2**28 - 57),
    "the same modulo 10^9 + 7": lambda: modulo(10**9 + 7),
    "the same modulo 2^61 − 1": lambda: modulo(2**61 - 1),
    "`rank()` of 70 sparse states over `h`": quaternions,
    "`distinguishing_word` on 1,000 states over `z`": distinguishing_word,
    "`from_sequence` on 4,096 terms": guess,
}


if __name__ == "__main__":
    unit = yardstick()
    header("work", "states, or letters", "seconds", "yardsticks")
    for name in filter(wanted, WORK):
        size, seconds = timed(WORK[name](), 3)
        row(name, size, f"{seconds:.2f}", f"{seconds / unit:.2f}")
