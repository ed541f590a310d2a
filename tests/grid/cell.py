"""One law on one draw: the operands that it may ask for, the checks of a result, and the verdict."""

import functools
import math
import pickle
import random
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import oracles
import vcsn
from grid import axes, naive
from grid.naive import Model
from vcsn import _fast_paths

LAWS = []
# The longest words that are compared, by the number of tapes.
BOUNDS = {1: 3, 2: 2}


def always(_):
    return True


def never(_):
    return False


@dataclass(frozen=True)
class Law:
    check: Callable
    # The public methods that it states, as `automaton.reduce`.
    methods: tuple
    # The labelsets that it is meant for, and the cells among them where it may not be refused. For a
    # method of the table in docs/algorithms.md, that table also says which weightsets it takes.
    labels: Callable
    required: Callable
    # The errors that are an answer too.
    allowed: tuple

    @property
    def name(self):
        return f"{self.check.__module__.removeprefix('grid.laws_')}.{self.check.__name__}"


def law(methods, *, of="automaton", labels=always, required=always, may_diverge=False, may_not_end=False):
    def register(check):
        allowed = (vcsn.NoStarError,) * may_diverge + (vcsn.LimitError, vcsn.WeightOverflowError) * may_not_end
        LAWS.append(Law(check, tuple(f"{of}.{name}" for name in methods.split()), labels, required, allowed))
        return check

    return register


def in_step(labels):
    return labels.is_in_step


def one_tape(labels):
    return labels.tapes == 1


def two_tapes(labels):
    return labels.tapes == 2


def several_tapes(labels):
    return labels.tapes > 1


def free(labels):
    return labels.is_in_step and len(labels.lengths) == 1


def commuting(cell):
    return cell.ring.commutes


def boolean(cell):
    return cell.ring is oracles.B


class Operand:
    """An automaton or an expression, with its series by the oracle."""

    def __init__(self, make, series, kind):
        self._make, self.series, self.kind = make, series, kind
        self.value = make()

    @functools.cached_property
    def model(self):
        """The transitions that the automaton has. They are read from a copy, so that a lazy one stays lazy."""
        return Model.of(self.kind.ring, self._make())


class Cell:
    def __init__(self, point):
        self.point, self.dice, self.kind = point, random.Random(point.seed), axes.kind_of(point)
        self.ring, self.labels, self.tapes = self.kind.ring, self.kind.labels, self.kind.labels.tapes
        self.bound = BOUNDS.get(self.tapes, 1)
        self.drawn, self.has_boolean_transducer = [], False

    def coin(self):
        return self.dice.random() < 0.5

    def pick(self, *choices):
        return self.dice.choice(choices)

    def automaton(self, kind=None, *, shape=None, is_finite=False, lengths=None):
        """With `is_finite`, its series is whole."""
        kind = kind or self.kind
        model = axes.draw_model(kind, shape or self.point.shape, self.dice, is_finite, lengths)
        seed = self.dice.random()
        self.drawn.append(model.build(kind.context()))

        def make():
            return axes.made_lazy(model.build(kind.context()), self.point.laziness, kind, random.Random(seed))

        return Operand(make, self._here(kind, model.series(math.inf if is_finite else self.bound)), kind)

    def expression(self, kind=None, *, is_extended=True, is_finite=False):
        kind, bound = kind or self.kind, math.inf if is_finite else self.bound
        depth = self.dice.randint(0, 2 if is_finite else 3)
        text, series = axes.draw_expression(kind, self.dice, depth, bound, is_extended, is_finite)
        self.drawn.append(f"{text} in {kind.context()}")
        return Operand(lambda: kind.context().expression(text, self.point.identities), self._here(kind, series), kind)

    def partner(self):
        return axes.partner_of(self.point, self.dice)

    def pair(self, draw, **options):
        """Two operands, in either order."""
        operands = [draw(**options), draw(self.partner(), **options)]
        return self.dice.sample(operands, 2)

    def _here(self, kind, series):
        """The series of a Boolean operand is its language."""
        self.has_boolean_transducer |= kind.ring is oracles.B and not kind.labels.is_in_step
        return dict.fromkeys(series, self.ring.one) if kind.ring is oracles.B else series

    def weight(self):
        value = self.dice.choice(self.ring.samples)
        return self.kind.context().weight(self.ring.text(value)), {naive.empty(self.tapes): value}

    def read(self, weight):
        return naive.read_weight(self.ring, weight)

    def terms(self, polynomial, tapes=None):
        assert pickle.loads(pickle.dumps(polynomial)) == polynomial
        return {naive.word_of(word, tapes or self.tapes): self.read(weight) for word, weight in polynomial}

    def same(self, found, expected, ring=None):
        ring = ring or self.ring
        wrong = naive.differences(ring, found, expected)
        assert not wrong, f"{naive.spell(wrong[0])}: {found.get(wrong[0])}, and not {expected.get(wrong[0])}"

    def has_series(self, result, expected, ring=None):
        """Checks an automaton or an expression, and returns the model of the automaton."""
        ring = ring or self.ring
        if isinstance(result, vcsn.expression):
            assert pickle.loads(pickle.dumps(result)) == result
            reread = result.context().expression(str(result), result.identities())
            expression = self.pick(result, reread)
            # Only `inductive` takes every quotient, and tuples that do not fit their context.
            is_plain = not (expression.info("ldivide") or expression.info("tuple"))
            result = expression.automaton() if is_plain and self.coin() else expression.inductive()
        context, expected = result.context(), naive.cut(expected, self.bound)
        # Before anything else, while a lazy result still is.
        for word in self.dice.sample(sorted(expected), min(3, len(expected))):
            self.same({word: naive.read_weight(ring, result(naive.spell(word)))}, {word: expected[word]}, ring)
        model = Model.of(ring, result)
        self.same(model.series(self.bound), expected, ring)
        assert result.context() == context
        assert len(result.state_names()) == model.size
        ends = result.initial_weights(), result.final_weights()
        assert context.from_transitions(result.transitions(), *ends, model.size) == result
        assert pickle.loads(pickle.dumps(result)) == result
        assert vcsn.automaton(result.format("json")) == result
        return model


@functools.cache
def documented():
    """What the table of docs/algorithms.md says, by method and by weightset."""
    page = (Path(__file__).parents[2] / "docs/algorithms.md").read_text()
    table = re.search(r"(^\|.*\n)+", page, re.MULTILINE)[0]
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    groups = {
        "fp": [name for name in axes.RINGS if name.startswith("fp(")],
        "zmod": ["zmod(6)"],
        "tropical": ["zmin", "nmin", "zmax", "rmin", "viterbi"],
        "tuples": [name for name in axes.RINGS if name.startswith("lat<")],
        "formal": [name for name in axes.RINGS if "set<" in name],
    }

    def rings_in(text):
        return [ring for name in re.findall(r"\w+", text) for ring in groups.get(name, [name]) if ring in axes.RINGS]

    entries = {}
    for methods, *cells in rows:
        for column, cell in zip(header[1:], cells, strict=True):
            # A cell may name the weightsets of its column that it is for.
            named = rings_in(" ".join(re.findall(r"`(\w+)`", cell)))
            for ring in rings_in(column):
                entry = "no" if named and ring not in named else re.sub(r"`\w+` ?", "", cell) or "yes"
                entries |= {(f"automaton.{method}", ring): entry for method in re.findall(r"`(\w+)`", methods)}
    return entries


def run(law, point):
    """`held`, `refused`, `warned` or `unanswered`. A broken law, or a refusal that was not due, raises."""
    cell = Cell(point)
    entry = documented().get((law.methods[0], point.weights), "yes")
    switched_off = _fast_paths.NAMES * (point.seed % 4 == 0)
    limits = vcsn.limits(states=3000, weights=300, digits=2000, expression_size=200_000)
    try:
        with warnings.catch_warnings(), limits, _fast_paths.without(*switched_off):
            warnings.simplefilter("error", vcsn.Warning)
            law.check(cell)
        assert entry != "no" or not law.labels(cell.labels), "the table of docs/algorithms.md says no"
    except vcsn.Warning as warning:
        if "may not commute" in str(warning) and not cell.ring.commutes:
            return "warned"
        if "Boolean transducer" in str(warning) and cell.has_boolean_transducer:
            return "warned"
        # Weights that shrink without end leave the doubles, where exact ones would meet a limit.
        if str(warning).startswith("underflow") and vcsn.LimitError in law.allowed:
            return "warned"
        raise Broken(law, cell) from warning
    except vcsn.MissingStructureError as refusal:
        if entry in ("yes", "tolerance") and law.labels(cell.labels) and law.required(cell):
            raise Broken(law, cell) from refusal
        return "refused"
    except naive.Undefined as error:
        if law.labels(cell.labels):
            raise Broken(law, cell) from error
        return "unanswered"
    except law.allowed:
        return "unanswered"
    except Exception as error:
        raise Broken(law, cell) from error
    return "held"


class Broken(AssertionError):
    def __init__(self, law, cell):
        super().__init__("\n".join([f"{law.name} at {cell.point}", *map(str, cell.drawn)]))
