"""Series by their definitions. Nothing here calls an algorithm of the library.

A word is a tuple with a tuple of symbols for each tape. A series is a dict of the weights that are not
zero, of the words with at most `bound` symbols on each tape.
"""

import cmath
import itertools
import math
import re
from dataclasses import dataclass, replace

import vcsn
from oracles import Semiring

TOKENS = ("go", "stop", "up")
_SYMBOL = re.compile("|".join([*TOKENS, r"\w"]))


class Undefined(Exception):
    """The law speaks of letters, and a word of a transducer is no sequence of them."""


def parse(text):
    return tuple(tuple(_SYMBOL.findall(tape.replace("\\e", ""))) for tape in str(text).split("|"))


def spell(word):
    return "|".join((" " if set(tape) & set(TOKENS) else "").join(tape) or "\\e" for tape in word)


def word_of(text, tapes):
    """The empty word of several tapes may be written once."""
    word = parse(text)
    return word if any(word) else empty(tapes)


def empty(tapes):
    return ((),) * tapes


def length(word):
    return max(map(len, word))


def concatenate(u, v):
    return tuple(x + y for x, y in zip(u, v, strict=True))


def shortlex(word):
    return length(word), [(len(tape), tape) for tape in word]


def letters_of(word):
    """Those of a word whose tapes are in step."""
    if len(set(map(len, word))) > 1:
        raise Undefined
    return list(zip(*word, strict=True))


def from_letters(letters, tapes):
    return tuple(zip(*letters, strict=True)) or empty(tapes)


def is_close(a, b):
    """Equality, but for the rounding of doubles."""
    if isinstance(a, tuple):
        return len(a) == len(b) and all(map(is_close, a, b))
    if isinstance(a, float | complex) or isinstance(b, float | complex):
        return a == b or cmath.isclose(a, b, rel_tol=1e-7, abs_tol=1e-9)
    return a == b


def read_weight(ring, weight):
    return ring.read(weight.value() if isinstance(weight, vcsn.weight) else weight)


def collect(ring, terms, bound=math.inf):
    series = {}
    for word, weight in terms:
        if length(word) <= bound:
            series[word] = ring.add(series.get(word, ring.zero), weight)
    return {word: weight for word, weight in series.items() if weight != ring.zero}


def differences(ring, s, t):
    """The words whose weights differ, in order."""
    words = sorted(s.keys() | t.keys(), key=shortlex)
    return [word for word in words if not is_close(s.get(word, ring.zero), t.get(word, ring.zero))]


def cut(series, bound):
    return {word: weight for word, weight in series.items() if length(word) <= bound}


def bilinear(ring, s, t, words_of, bound):
    """The product in which a word of each gives all the `words_of` the two."""
    pairs = itertools.product(s.items(), t.items())
    return collect(ring, ((word, ring.mul(x, y)) for (u, x), (v, y) in pairs for word in words_of(u, v)), bound)


def add(ring, s, t, bound):
    return collect(ring, [*s.items(), *t.items()], bound)


def multiply(ring, s, t, bound):
    return bilinear(ring, s, t, lambda u, v: [concatenate(u, v)], bound)


def conjunction(ring, s, t, bound):
    return bilinear(ring, s, t, lambda u, v: [u] * (u == v), bound)


def _interleavings(u, v, may_merge):
    if not u or not v:
        return [u + v]
    moves = [(u[0], u[1:], v), (v[0], u, v[1:])] + [(u[0], u[1:], v[1:])] * (may_merge and u[0] == v[0])
    return [[first, *rest] for first, x, y in moves for rest in _interleavings(x, y, may_merge)]


def shuffle(ring, s, t, bound, may_merge=False):
    def words_of(u, v):
        return [from_letters(word, len(u)) for word in _interleavings(letters_of(u), letters_of(v), may_merge)]

    return bilinear(ring, s, t, words_of, bound)


def infiltrate(ring, s, t, bound):
    return shuffle(ring, s, t, bound, may_merge=True)


def beside(ring, s, t, bound):
    return bilinear(ring, s, t, lambda u, v: [u + v], bound)


def compose(ring, s, t, bound):
    """A word of one tape stands for its pair with itself."""

    def words_of(u, v):
        u, v = (word * 2 if len(word) == 1 else word for word in (u, v))
        return [u[:-1] + v[1:]] * (u[-1] == v[0])

    return bilinear(ring, s, t, words_of, bound)


def ldivide(ring, s, t, bound):
    def rests(u, v):
        return [tuple(y[len(x) :] for x, y in zip(u, v, strict=True))] * all(
            y[: len(x)] == x for x, y in zip(u, v, strict=True)
        )

    return bilinear(ring, s, t, rests, bound)


def mirror(series):
    return {tuple(tape[::-1] for tape in word): weight for word, weight in series.items()}


def rdivide(ring, s, t, bound):
    return mirror(ldivide(ring, mirror(t), mirror(s), bound))


def difference(ring, s, t, bound):
    return {word: weight for word, weight in cut(s, bound).items() if word not in t}


def power(ring, s, count, tapes, bound):
    result = {empty(tapes): ring.one}
    for _ in range(count):
        result = multiply(ring, result, s, bound)
    return result


def star(ring, s, tapes, bound):
    """`None` if the constant term has no star."""
    constant = ring.starred(s.get(empty(tapes), ring.zero))
    if constant is None:
        return None
    total = scalar = {empty(tapes): constant}
    step = multiply(ring, scalar, {word: weight for word, weight in s.items() if any(word)}, bound)
    for _ in range(tapes * bound):
        total = add(ring, scalar, multiply(ring, step, total, bound), bound)
    return total


def words_in_step(alphabets, bound):
    letters = list(itertools.product(*alphabets))
    sequences = (word for size in range(bound + 1) for word in itertools.product(letters, repeat=size))
    return [from_letters(word, len(alphabets)) for word in sequences]


def complement(ring, s, alphabets, bound):
    return {word: ring.one for word in words_in_step(alphabets, bound) if word not in s}


def reached(starts, successors):
    found, pending = set(starts), list(starts)
    while pending:
        new = set(successors(pending.pop())) - found
        found |= new
        pending += new
    return found


@dataclass
class Model:
    """An automaton as plain data."""

    ring: Semiring
    tapes: int
    size: int
    initial: dict
    arcs: list
    final: dict

    @staticmethod
    def of(ring, automaton):
        tapes = automaton.context().num_tapes() or 1
        arcs = [(p, word_of(label, tapes), read_weight(ring, w), q) for p, label, w, q in automaton.transitions()]
        initial, final = (
            {state: read_weight(ring, weight) for state, weight in end.items()}
            for end in (automaton.initial_weights(), automaton.final_weights())
        )
        return Model(ring, tapes, automaton.state_number(), initial, arcs, final)

    def build(self, context):
        text = self.ring.text
        arcs = [(p, spell(label), text(w), q) for p, label, w, q in self.arcs]
        ends = [{state: text(w) for state, w in end.items()} for end in (self.initial, self.final)]
        return context.from_transitions(arcs, *ends, states=self.size)

    def closure(self):
        """For each state, the sums of the paths of one empty transition or more, by Kleene's algorithm."""
        ring, sums = self.ring, [{} for _ in range(self.size)]
        for p, label, w, q in self.arcs:
            if not any(label):
                sums[p][q] = ring.add(sums[p].get(q, ring.zero), w)
        for middle in range(self.size):
            turns, leaving = ring.starred(sums[middle].get(middle, ring.zero)), dict(sums[middle])
            if turns is None:
                return None
            for row in sums:
                if middle in row:
                    entering = ring.mul(row[middle], turns)
                    for q, w in leaving.items():
                        row[q] = ring.add(row.get(q, ring.zero), ring.mul(entering, w))
        return sums

    def series(self, bound):
        """`None` if a cycle of empty transitions on an accepting path has no star."""
        ring, useful = self.ring, self.useful()
        arcs = [arc for arc in self.arcs if arc[0] in useful and arc[3] in useful]
        closure = replace(self, arcs=arcs).closure()
        if closure is None:
            return None
        leaving = {state: [arc[1:] for arc in arcs if arc[0] == state and any(arc[1])] for state in useful}
        pending, terms = {empty(self.tapes): {p: w for p, w in self.initial.items() if p in useful}}, []
        while pending:
            word = min(pending, key=lambda prefix: sum(map(len, prefix)))
            vector = list(pending.pop(word).items())
            for state, weight in vector + [(q, ring.mul(x, y)) for p, x in vector for q, y in closure[p].items()]:
                if state in self.final:
                    terms.append((word, ring.mul(weight, self.final[state])))
                for label, w, q in leaving[state]:
                    if length(longer := concatenate(word, label)) <= bound:
                        row = pending.setdefault(longer, {})
                        row[q] = ring.add(row.get(q, ring.zero), ring.mul(weight, w))
        return collect(ring, terms)

    def support(self, ring):
        """The same graph, where every weight is one."""
        arcs = [(p, label, ring.one, q) for p, label, _, q in self.arcs]
        ends = [dict.fromkeys(end, ring.one) for end in (self.initial, self.final)]
        return Model(ring, self.tapes, self.size, ends[0], arcs, ends[1])

    def reversed(self):
        return replace(self, initial=self.final, arcs=[(q, x, w, p) for p, x, w, q in self.arcs], final=self.initial)

    def reach(self, starts):
        targets = [[] for _ in range(self.size)]
        for p, _, _, q in self.arcs:
            targets[p].append(q)
        return reached(starts, targets.__getitem__)

    def accessible(self):
        return self.reach(self.initial)

    def coaccessible(self):
        return self.reversed().accessible()

    def useful(self):
        return self.accessible() & self.coaccessible()

    def has_cycle(self):
        return any(p in self.reach([q]) for p, _, _, q in self.arcs)

    def part(self, states):
        """The part on `states`, renumbered in order."""
        number = {state: index for index, state in enumerate(sorted(states))}
        arcs = [(number[p], x, w, number[q]) for p, x, w, q in self.arcs if p in number and q in number]
        ends = [{number[p]: w for p, w in end.items() if p in number} for end in (self.initial, self.final)]
        return Model(self.ring, self.tapes, len(number), ends[0], arcs, ends[1])

    def is_realtime(self):
        return all(length(label) == 1 for _, label, _, _ in self.arcs)

    def is_deterministic(self):
        choices = [(p, label) for p, label, _, _ in self.arcs]
        return self.is_realtime() and len(self.initial) <= 1 and len(set(choices)) == len(choices)

    def is_standard(self):
        return list(self.initial.values()) == [self.ring.one] and all(arc[3] not in self.initial for arc in self.arcs)

    def simple_paths(self):
        """The word and the weight of each accepting path that repeats no state."""
        pending = [([state], empty(self.tapes), weight) for state, weight in self.initial.items()]
        while pending:
            states, word, weight = pending.pop()
            if states[-1] in self.final:
                yield word, self.ring.mul(weight, self.final[states[-1]])
            for p, label, w, q in self.arcs:
                if p == states[-1] and q not in states:
                    pending.append(([*states, q], concatenate(word, label), self.ring.mul(weight, w)))
