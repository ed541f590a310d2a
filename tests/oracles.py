"""Slow and obvious versions of what the library computes. Nothing here calls its algorithms."""

import itertools
import math
import operator
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import vcsn

LETTERS = "ab"
EMPTY_WORD = "\\e"


@dataclass(frozen=True)
class Semiring:
    name: str
    zero: object
    one: object
    add: Callable
    mul: Callable
    samples: tuple
    text: Callable = str
    negate: Callable | None = None
    inverse: Callable | None = None
    # From what `weight.value()` gives to the values here.
    read: Callable = lambda value: value
    sums_cancel: bool = True
    commutes: bool = True
    # A weight that has a star, for cycles of empty transitions; and the star of a weight, or `None`.
    loop: object = None
    star: Callable = lambda weight: None

    def sum(self, values):
        total = self.zero
        for value in values:
            total = self.add(total, value)
        return total

    def starred(self, weight):
        return self.one if weight == self.zero else self.star(weight)

    def context(self, kind="lal"):
        return vcsn.context(f"{kind}({LETTERS}), {self.name}")

    def __repr__(self):
        return self.name


def _geometric_sum(x):
    return Fraction(1) / (1 - x) if abs(x) < 1 else None


def _numbers(name, *samples, loop=None):
    arithmetic = (operator.add, operator.mul, samples, str, operator.neg, lambda x: 1 / Fraction(x))
    return Semiring(name, 0, 1, *arithmetic, loop=loop, star=_geometric_sum)


def prime_field(p):
    add, mul = (lambda a, b: (a + b) % p), (lambda a, b: a * b % p)
    return Semiring(f"fp({p})", 0, 1, add, mul, (1, p - 1, p // 2), str, lambda a: -a % p, lambda a: pow(a, -1, p))


def residues(m):
    add, mul = (lambda a, b: (a + b) % m), (lambda a, b: a * b % m)
    return Semiring(f"zmod({m})", 0, 1, add, mul, (1, m - 1, 2, m // 2), str, lambda a: -a % m)


def _hamilton(x, y):
    (a, b, c, d), (e, f, g, h) = x, y
    return (
        a * e - b * f - c * g - d * h,
        a * f + b * e + c * h - d * g,
        a * g - b * h + c * e + d * f,
        a * h + b * g - c * f + d * e,
    )


def _tropical(name, best, zero, *samples):
    def text(x):
        return "oo" if x == zero else str(x)

    def star(x):
        return 0 if best(x, 0) == 0 else None

    return Semiring(name, zero, 0, best, operator.add, samples, text, sums_cancel=False, loop=samples[0], star=star)


class Rounded(float):
    """A double that equals those that differ from it by rounding."""

    def __eq__(self, other):
        return math.isclose(self, other, rel_tol=1e-12, abs_tol=1e-12)

    def __ne__(self, other):
        return not self == other

    def __hash__(self):
        return hash(round(self, 6))


def _log_sum(x, y):
    mass = math.exp(-x) + math.exp(-y)
    return Rounded(-math.log(mass) if mass else math.inf)


def tuples(*rings):
    def each(operation):
        return lambda *values: tuple(
            getattr(ring, operation)(*parts) for ring, *parts in zip(rings, *values, strict=True)
        )

    def star(value):
        stars = each("starred")(value)
        return None if any(part is None for part in stars) else stars

    zero, one = tuple(ring.zero for ring in rings), tuple(ring.one for ring in rings)
    # A tuple with one zero part is no zero, but it divides zero.
    samples = (*itertools.product(*(ring.samples[:3] for ring in rings)), (zero[0], *one[1:]), (one[0], *zero[1:]))
    return Semiring(
        f"lat<{', '.join(ring.name for ring in rings)}>",
        zero,
        one,
        each("add"),
        each("mul"),
        samples,
        text=lambda value: ",".join(each("text")(value)),
        read=each("read"),
        sums_cancel=all(ring.sums_cancel for ring in rings),
        commutes=all(ring.commutes for ring in rings),
        loop=tuple(ring.zero if ring.loop is None else ring.loop for ring in rings),
        star=star,
    )


def polynomials(ring):
    """Sums of words on x and y, as sorted pairs of a word and its coefficient."""

    def collect(terms):
        sums = {}
        for word, weight in terms:
            sums[word] = ring.add(sums.get(word, ring.zero), weight)
        return tuple(sorted(term for term in sums.items() if term[1] != ring.zero))

    def text(terms):
        return " + ".join(f"<{ring.text(weight)}>{word or EMPTY_WORD}" for word, weight in terms) or "\\z"

    def read(polynomial):
        return collect(("".join(word), value(ring, weight)) for word, weight in polynomial)

    def star(terms):
        """Only a constant has one."""
        constant = ring.star(terms[0][1]) if [word for word, _ in terms] == [""] else None
        return None if constant is None else collect([("", constant)])

    first, last = ring.samples[0], ring.samples[-1]
    samples = [[("", first)], [("x", first)], [("x", first)], [("y", last)], [("", last), ("x", first)]]
    return Semiring(
        f"polynomialset<law(xy), {ring.name}>",
        (),
        (("", ring.one),),
        lambda p, q: collect(p + q),
        lambda p, q: collect((u + v, ring.mul(x, y)) for u, x in p for v, y in q),
        tuple(map(collect, samples)),
        text,
        read=read,
        sums_cancel=ring.sums_cancel,
        commutes=False,
        star=star,
    )


def expressions(ring, kind="expressionset"):
    """Those with no star, as the polynomials that they denote."""
    model = polynomials(ring)

    def read(expression):
        # A product of sums is short, and its polynomial may pass the limit that is meant for the call under test.
        with vcsn.limits(expression_size=10**7):
            return model.read(expression.shortest(len=30))

    return replace(model, name=f"{kind}<lal(xy), {ring.name}>", read=read)


B = Semiring("b", 0, 1, operator.or_, operator.and_, (1,), sums_cancel=False, loop=1, star=lambda _: 1)
Z = _numbers("z", 1, 1, -1, -1, 2, 3)
Q = _numbers("q", 1, 1, -1, 2, Fraction(1, 2), Fraction(-1, 3), loop=Fraction(1, 2))
# Sums and products of these doubles are exact at the sizes tested.
R = _numbers("r", 1.0, -1.0, 2.0, 0.5, loop=0.5)
C = Semiring(
    "c",
    0,
    1,
    operator.add,
    operator.mul,
    (1, -1, 1j, 0.5 - 1j),
    lambda z: f"{z.real}{z.imag:+}i",
    loop=0.5j,
    star=_geometric_sum,
)
F2, F7, BIG_FIELD = prime_field(2), prime_field(7), prime_field(2**63 - 25)
H = Semiring(
    "h",
    (0, 0, 0, 0),
    (1, 0, 0, 0),
    lambda x, y: tuple(map(operator.add, x, y)),
    _hamilton,
    ((1, 0, 0, 0), (-1, 0, 0, 0), (0, 1, 0, 0), (0, -1, 0, 0), (0, 0, 1, 0), (1, 0, Fraction(1, 2), -1)),
    lambda x: "".join(f"{'+' * (part >= 0)}{part}{unit}" for part, unit in zip(x, ["", *"ijk"], strict=True)),
    lambda x: tuple(-part for part in x),
    lambda x: tuple(
        Fraction(sign * part) / sum(p * p for p in x) for sign, part in zip((1, -1, -1, -1), x, strict=True)
    ),
    lambda x: x if isinstance(x, tuple) else (x, 0, 0, 0),
    commutes=False,
)
ZMIN = _tropical("zmin", min, math.inf, 0, 1, 2, -1)
NMIN = _tropical("nmin", min, math.inf, 0, 1, 2)
RMIN = _tropical("rmin", min, math.inf, 0.0, 0.5, 2.0)
ZMAX = _tropical("zmax", max, -math.inf, 0, 1, -2)
VITERBI = Semiring(
    "viterbi", 0.0, 1.0, max, operator.mul, (1.0, 0.5, 0.25, 0.75), sums_cancel=False, loop=0.5, star=lambda _: 1.0
)
LOG = Semiring(
    "log",
    math.inf,
    0.0,
    _log_sum,
    lambda x, y: Rounded(x + y),
    (0.0, 0.5, 2.0),
    RMIN.text,
    read=Rounded,
    loop=2.0,
    star=lambda x: Rounded(math.log1p(-math.exp(-x))) if x > 0 else None,
)

COMPOUND = [tuples(Z, Q), tuples(R, Z), tuples(B, ZMIN), tuples(LOG, VITERBI), polynomials(Z), polynomials(B)]
EXACT_RINGS = [Z, Q, F2, F7, BIG_FIELD, H]
ALL = [B, *EXACT_RINGS, R, C, ZMIN, NMIN, RMIN, ZMAX, VITERBI, LOG, residues(6), *COMPOUND]


def words(length, letters=LETTERS):
    return ["".join(word) for size in range(length + 1) for word in itertools.product(letters, repeat=size)]


@dataclass
class Machine:
    """An automaton as plain data; a label is any word."""

    ring: Semiring
    size: int
    initial: dict
    arcs: list
    final: dict

    def build(self, kind="lal"):
        text = self.ring.text
        arcs = [(p, label or "\\e", text(w), q) for p, label, w, q in self.arcs]
        ends = [{state: text(w) for state, w in end.items()} for end in (self.initial, self.final)]
        return self.ring.context(kind).from_transitions(arcs, *ends, states=self.size)

    def weight(self, word):
        """The sum over paths. Empty transitions must go from lower to higher states."""
        ring = self.ring
        table = [[ring.zero] * self.size for _ in range(len(word) + 1)]
        for state, weight in self.initial.items():
            table[0][state] = weight
        for position, row in enumerate(table):
            for p, label, w, q in sorted(self.arcs, key=lambda arc: (arc[1] != "", arc[0])):
                if word.startswith(label, position):
                    later = table[position + len(label)]
                    later[q] = ring.add(later[q], ring.mul(row[p], w))
        return ring.sum(ring.mul(table[-1][state], w) for state, w in self.final.items())

    def series(self, length=4):
        return {word: self.weight(word) for word in words(length)}


def random_machine(ring, seed, size=None, density=0.3, deterministic=False, labels=LETTERS):
    dice = random.Random(seed)
    size = dice.randint(0, 5) if size is None else size
    states = range(size)
    if deterministic:
        places = [(p, a, dice.randrange(size)) for p in states for a in labels if dice.random() < 0.8]
    else:
        places = [(p, a, q) for p in states for a in labels for q in states if dice.random() < density and (a or p < q)]
    initial = [p for p in states if p == 0 or (not deterministic and dice.random() < 0.3)]
    final = [p for p in states if dice.random() < 0.5]
    ends = [{state: dice.choice(ring.samples) for state in end} for end in (initial, final)]
    return Machine(ring, size, ends[0], [(p, a, dice.choice(ring.samples), q) for p, a, q in places], ends[1])


def with_copies(machine, seed, copies=2):
    """Each state several times, with each transition sent to one of the copies of its target."""
    dice, n = random.Random(seed), machine.size
    arcs = [(p + n * i, a, w, q + n * dice.randrange(copies)) for p, a, w, q in machine.arcs for i in range(copies)]
    final = {state + n * i: w for state, w in machine.final.items() for i in range(copies)}
    return Machine(machine.ring, n * copies, machine.initial, arcs, final)


def value(ring, weight):
    return ring.read(weight.value())


def series_of(ring, automaton, length=4):
    return {
        word: value(ring, weight)
        for word, weight in zip(words(length), automaton.evaluate_many(words(length)), strict=True)
    }


def rank(ring, rows):
    """Of the rows as a left vector space."""
    basis = []
    for row in rows:
        for pivot, known in basis:
            factor = ring.negate(row[pivot])
            row = [ring.add(x, ring.mul(factor, y)) for x, y in zip(row, known, strict=True)]
        pivot = next((place for place, x in enumerate(row) if x != ring.zero), None)
        if pivot is not None:
            scale = ring.inverse(row[pivot])
            basis.append((pivot, [ring.mul(scale, x) for x in row]))
    return len(basis)


def hankel_rank(machine, length):
    series = machine.series(2 * length)
    return rank(machine.ring, [[series[u + v] for v in words(length)] for u in words(length)])


def coarsest_congruence(machine):
    ring, classes = machine.ring, [0] * machine.size
    while True:
        sums = [{} for _ in classes]
        for p, a, w, q in machine.arcs:
            sums[p][a, classes[q]] = ring.add(sums[p].get((a, classes[q]), ring.zero), w)
        keys = [
            (
                classes[p],
                machine.final.get(p, ring.zero),
                frozenset(item for item in sums[p].items() if item[1] != ring.zero),
            )
            for p in range(machine.size)
        ]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        if (refined := [numbers[key] for key in keys]) == classes:
            return [[p for p, number in enumerate(classes) if number == block] for block in range(len(numbers))]
        classes = refined


# Series are dicts over all the words up to some length.


def add(ring, s, t):
    return {word: ring.add(s[word], t[word]) for word in s}


def multiply(ring, s, t):
    return {word: ring.sum(ring.mul(s[word[:cut]], t[word[cut:]]) for cut in range(len(word) + 1)) for word in s}


def constant(ring, weight, like):
    return {word: ring.zero if word else weight for word in like}


def star(ring, s):
    """The constant term must be zero."""
    total = one = constant(ring, ring.one, s)
    for _ in range(max(map(len, s))):
        total = add(ring, one, multiply(ring, s, total))
    return total


def conjunction(ring, s, t):
    return {word: ring.mul(s[word], t[word]) for word in s}


def _interleave(ring, s, t, owners):
    def part(word, choice, side):
        return "".join(letter for letter, owner in zip(word, choice, strict=True) if side in owner)

    def weight(word):
        choices = itertools.product(owners, repeat=len(word))
        return ring.sum(ring.mul(s[part(word, choice, "s")], t[part(word, choice, "t")]) for choice in choices)

    return {word: weight(word) for word in s}


def shuffle(ring, s, t):
    return _interleave(ring, s, t, ["s", "t"])


def infiltrate(ring, s, t):
    return _interleave(ring, s, t, ["s", "t", "st"])


def complement(ring, s):
    return {word: ring.one if weight == ring.zero else ring.zero for word, weight in s.items()}


def mirror(s):
    return {word: s[word[::-1]] for word in s}


_BINARY = {"+": add, "": multiply, "&": conjunction, ":": shuffle, "&:": infiltrate}


def random_expression(ring, dice, depth, operators=("+", "", "", "*", "<", ">", "?", "{2}"), length=4):
    """A text, and its series."""
    empty = dict.fromkeys(words(length), ring.zero)
    if depth == 0:
        text = dice.choice([*LETTERS, *LETTERS, "ab", "[ab]", "\\e", "\\z"])
        support = {"[ab]": LETTERS, "\\e": [""], "\\z": []}.get(text, [text])
        return text, empty | dict.fromkeys(support, ring.one)
    choice, weight = dice.choice(operators), dice.choice(ring.samples)
    (e, s), scalar = random_expression(ring, dice, depth - 1, operators, length), constant(ring, weight, empty)
    if choice in _BINARY:
        f, t = random_expression(ring, dice, dice.randrange(depth), operators, length)
        return f"({e}){choice}({f})", _BINARY[choice](ring, s, t)
    return {
        "*": lambda: (f"({e})*", star(ring, s)) if s[""] == ring.zero else (e, s),
        "<": lambda: (f"<{ring.text(weight)}>({e})", multiply(ring, scalar, s)),
        ">": lambda: (f"({e})<{ring.text(weight)}>", multiply(ring, s, scalar)),
        "?": lambda: (f"({e})?", add(ring, constant(ring, ring.one, s), s)),
        "{2}": lambda: (f"({e}){{2}}", multiply(ring, s, s)),
        "{c}": lambda: (f"({e}){{c}}", complement(ring, s)),
        "{T}": lambda: (f"({e}){{T}}", mirror(s)),
    }[choice]()


def links(source, result, steps):
    """Whether the steps all hold, and form a chain from `source` to `result`."""
    for step in steps:
        if not step.holds() or source not in (step.source, step.target):
            return False
        source = step.target if step.source == source else step.source
    return source == result
