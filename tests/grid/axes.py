"""The axes of the grid, and the operands that one value on each of them gives."""

import itertools
import random
from dataclasses import dataclass, replace

import oracles
import vcsn
from grid import naive
from grid.naive import Model

RINGS = {ring.name: ring for ring in [*oracles.ALL, oracles.expressions(oracles.Z)]}
SMALLER_RING = {"q": "z", "r": "z", "c": "r", "zmin": "nmin", "rmin": "zmin"}


@dataclass(frozen=True)
class Labels:
    """A labelset: its name around that of an alphabet, and the lengths that a label may have on each tape."""

    pattern: str
    lengths: tuple
    symbols: tuple = ("a", "b", "c")

    @property
    def tapes(self):
        return len(self.lengths[0])

    @property
    def is_in_step(self):
        return all(len(set(lengths)) == 1 for lengths in self.lengths)

    def name(self, symbols):
        """With no symbols, the alphabet is open."""
        if self.symbols == naive.TOKENS:
            return self.pattern.replace("{}", f"<string({', '.join(symbols)})>" if symbols else "<string>")
        return self.pattern.replace("{}", f"({''.join(symbols)})" if symbols else "")


_GAPS = ((1, 1), (1, 1), (0, 1), (1, 0), (0, 0))
LABELS = {
    "letters": Labels("lal{}", ((1,),)),
    "nullable": Labels("lan{}", ((1,), (1,), (0,))),
    "words": Labels("law{}", ((1,), (1,), (2,), (0,))),
    "tokens": Labels("lal{}", ((1,),), naive.TOKENS),
    "nullable tokens": Labels("lan{}", ((1,), (1,), (0,)), naive.TOKENS),
    "pairs": Labels("lat<lal{}, lal{}>", ((1, 1),)),
    "nullable pairs": Labels("nullableset<lat<lal{}, lal{}>>", ((1, 1), (1, 1), (0, 0))),
    "transducer": Labels("lat<lan{}, lan{}>", _GAPS),
    "erasing": Labels("lat<lal{}, lan{}>", ((1, 1), (1, 0))),
    "word pairs": Labels("lat<law{}, law{}>", (*_GAPS, (2, 1), (1, 2))),
    "three tapes": Labels("lat<lan{}, lal{}, lan{}>", ((1, 1, 1), (0, 1, 1), (1, 1, 0))),
}

AXES = {
    "weights": list(RINGS),
    "labels": list(LABELS),
    "alphabet": ["closed", "open"],
    "partner": ["alike", "other letters", "other labels", "boolean", "smaller weights"],
    "identities": vcsn.expression.identities_list,
    "laziness": ["eager", "lazy", "lazy of lazy"],
    "shape": [
        "plain",
        "no state",
        "several initial",
        "useless",
        "cancelling",
        "empty cycle",
        "deterministic",
        "finite",
    ],
}


@dataclass(frozen=True)
class Point:
    """One value on each axis, and the seed of all other choices."""

    weights: str
    labels: str
    alphabet: str
    partner: str
    identities: str
    laziness: str
    shape: str
    seed: int


@dataclass(frozen=True)
class Kind:
    """The context of one operand."""

    ring: oracles.Semiring
    labels: Labels
    symbols: tuple
    is_open: bool

    def context(self):
        return vcsn.context(f"{self.labels.name(() if self.is_open else self.symbols)}, {self.ring.name}")

    def label(self, dice, lengths=None):
        return tuple(tuple(dice.choices(self.symbols, k=size)) for size in dice.choice(lengths or self.labels.lengths))


def kind_of(point):
    labels = LABELS[point.labels]
    return Kind(RINGS[point.weights], labels, labels.symbols[:2], point.alphabet == "open")


def partner_of(point, dice):
    kind = kind_of(point)
    if point.partner == "other letters":
        return replace(kind, symbols=kind.labels.symbols[1:])
    if point.partner == "other labels":
        same = (kind.labels.tapes, kind.labels.symbols, kind.labels.is_in_step)
        return replace(
            kind, labels=dice.choice([x for x in LABELS.values() if (x.tapes, x.symbols, x.is_in_step) == same])
        )
    if point.partner == "boolean":
        return replace(kind, ring=oracles.B)
    if point.partner == "smaller weights":
        return replace(kind, ring=RINGS[SMALLER_RING.get(point.weights, point.weights)])
    return kind


def draw_model(kind, shape, dice, is_finite=False, lengths=None):
    """Empty transitions go from lower to higher states, but for the cycle that the shape may ask for."""
    ring, tapes = kind.ring, kind.labels.tapes
    size = 0 if shape == "no state" else dice.randint(1, 4)
    is_finite = is_finite or shape == "finite"
    places = {}
    for p in range(size):
        for _ in range(dice.randint(1, 3)):
            label, q = kind.label(dice, lengths), dice.choice([p + 1, dice.randrange(size)]) % size
            if p < q or (any(label) and not is_finite):
                if shape != "deterministic":
                    places[p, label, q] = q
                elif naive.length(label) == 1:
                    places[p, label] = q
    arcs = [(place[0], place[1], dice.choice(ring.samples), q) for place, q in places.items()]
    initial = [p for p in range(size) if p == 0 or (shape == "several initial" and dice.random() < 0.7)]
    final = [p for p in range(size) if p == size - 1 or dice.random() < 0.4]
    ends = [{state: dice.choice(ring.samples) for state in end} for end in (initial, final)]
    model = Model(ring, tapes, size, ends[0], arcs, ends[1])
    if shape == "useless":
        labels = [label for label in (kind.label(dice, lengths) for _ in range(3)) if any(label)]
        dead_ends = [(0, size), (size + 1, 0), (size, size)][: 2 if is_finite else 3]
        model.arcs += [(p, label, ring.one, q) for (p, q), label in zip(dead_ends, labels, strict=False)]
        model.size += 3
    if shape == "cancelling":
        # A second copy, whose words partly cancel those of the first, or else double them.
        negate = ring.negate or (lambda weight: weight)
        model.arcs += [(p + size, label, w, q + size) for p, label, w, q in arcs if dice.random() < 0.85]
        model.initial[size] = negate(model.initial[0])
        model.final |= {state + size: weight for state, weight in model.final.items()}
        model.size *= 2
    if shape == "empty cycle" and (0,) * tapes in kind.labels.lengths and ring.loop not in (None, ring.zero):
        state, nothing = dice.randrange(size), naive.empty(tapes)
        model.arcs += [(state, nothing, ring.loop, size), (size, nothing, ring.one, state)]
        model.size += 1
    return model


def made_lazy(automaton, laziness, kind, dice):
    """The same series, through one lazy construction or more."""
    context = automaton.context()

    def copy_of_all(labelset, labels):
        return vcsn.context(f"{labelset}, b").from_transitions([(0, label, 0) for label in labels], [0], [0])

    steps = [lambda a: a.proper(lazy=True)]
    if (0,) * kind.labels.tapes in kind.labels.lengths:
        steps.append(lambda a: a.insplit(lazy=True))
    if kind.ring is oracles.B:
        steps.append(lambda a: a.determinize(lazy=True))
    if kind.labels.is_in_step:
        labelset = context.format("sname").removesuffix(f", {context._core.weightset()}")
        steps.append(lambda a: a.conjunction(copy_of_all(labelset, context.letters()), lazy=True))
    else:
        pairs = [f"{symbol}|{symbol}" for symbol in kind.symbols]
        identity = copy_of_all(LABELS["pairs"].name(kind.symbols), pairs)
        steps.append(lambda a: a.compose(identity, lazy=True))
    for _ in range(AXES["laziness"].index(laziness)):
        automaton = dice.choice(steps)(automaton)
    return automaton


def draw_expression(kind, dice, depth, bound, is_extended, is_finite=False):
    """A text and its series."""
    ring, labels = kind.ring, kind.labels
    nothing = naive.empty(labels.tapes)
    if depth == 0:
        if dice.random() < 0.1:
            return dice.choice([("\\z", {}), ("\\e", {nothing: ring.one})])
        label = kind.label(dice)
        quote = "'" * (labels.symbols == naive.TOKENS)
        text = "|".join("".join(quote + symbol + quote for symbol in tape) or "\\e" for tape in label)
        return text if any(label) else "\\e", {label: ring.one}

    def operand(kind=kind):
        return draw_expression(kind, dice, dice.randrange(depth), bound, is_extended, is_finite)

    binary = {"+": naive.add, "": naive.multiply, ".": naive.multiply}
    others = ["<", ">", "?", "{2}", "{0,2}"] + ["*", "*"] * (not is_finite)
    if is_extended and ring.commutes:
        others.append("{T}")
        if labels.is_in_step:
            binary |= {"&": naive.conjunction, ":": naive.shuffle, "&:": naive.infiltrate}
        if labels.is_in_step and ring is oracles.B and not kind.is_open and not is_finite:
            others.append("{c}")
        if labels in (LABELS["transducer"], LABELS["word pairs"]):
            others.append("|")
    operator = dice.choice([*binary, *others])
    if operator == "|":
        (e, s), (f, t) = (operand(replace(kind, labels=LABELS["nullable"])) for _ in range(2))
        return f"({e})|({f})", naive.beside(ring, s, t, bound)
    e, s = draw_expression(kind, dice, depth - 1, bound, is_extended, is_finite)
    if operator in binary:
        f, t = operand()
        return f"({e}){operator}({f})", binary[operator](ring, s, t, bound)
    weight, one = dice.choice([*ring.samples, ring.zero]), {nothing: ring.one}
    if operator == "<":
        return f"<{ring.text(weight)}>({e})", naive.multiply(ring, {nothing: weight}, s, bound)
    if operator == ">":
        return f"({e})<{ring.text(weight)}>", naive.multiply(ring, s, {nothing: weight}, bound)
    if operator == "*" and nothing in s and ring is not oracles.B:
        return e, s
    series = {
        "*": lambda: naive.star(ring, s, labels.tapes, bound),
        "?": lambda: naive.add(ring, one, s, bound),
        "{2}": lambda: naive.multiply(ring, s, s, bound),
        "{0,2}": lambda: naive.add(ring, one, naive.multiply(ring, s, naive.add(ring, one, s, bound), bound), bound),
        "{T}": lambda: naive.mirror(s),
        "{c}": lambda: naive.complement(ring, s, [kind.symbols] * labels.tapes, bound),
    }[operator]()
    return f"({e}){operator}", series


def covering(laws, seed):
    """Cells that meet every pair of values, where a law counts as a value. Each law meets each weightset
    on labels that it is meant for, so that a refusal of the labels hides nothing."""
    dice = random.Random(seed)

    def turns(values):
        return itertools.cycle(dice.sample(values, len(values)))

    for law in laws:
        others = {axis: turns(values) for axis, values in AXES.items()}
        meant = [name for name, labels in LABELS.items() if law.labels(labels)]
        places = list(zip(AXES["weights"], turns(meant), strict=False))
        places += [(next(others["weights"]), name) for name in LABELS if name not in meant]
        for weights, labels in places:
            values = {axis: next(values) for axis, values in others.items()} | {"weights": weights, "labels": labels}
            yield law, Point(**values, seed=dice.randrange(2**32))
