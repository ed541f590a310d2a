"""The operations on the series of automata."""

from dataclasses import replace

import oracles
import vcsn
from grid import axes, naive
from grid.cell import boolean, commuting, in_step, law, never, one_tape, several_tapes, two_tapes


def binary(cell, method, oracle, is_finite=False, **options):
    a, b = cell.pair(cell.automaton, is_finite=is_finite)
    cell.has_series(getattr(a.value, method)(b.value, **options), oracle(cell.ring, a.series, b.series, cell.bound))


def has_no_zero_divisor(cell):
    return not cell.ring.name.startswith(("lat<", "expressionset", "zmod"))


@law("add __add__")
def add(cell):
    binary(cell, cell.pick("add", "__add__"), naive.add)


@law("multiply __mul__")
def multiply(cell):
    binary(cell, cell.pick("multiply", "__mul__"), naive.multiply)


@law("add multiply", may_not_end=True)
def sums_and_products_by_each_algorithm(cell):
    method, algo = cell.pick("add", "multiply"), cell.pick("general", "standard", "deterministic")
    a, b = cell.automaton(), cell.automaton()
    left, right = (x.value.standard() if algo == "standard" else x.value for x in (a, b))
    expected = getattr(naive, method)(cell.ring, a.series, b.series, cell.bound)
    cell.has_series(getattr(left, method)(right, algo), expected)


@law("__sub__ __neg__", required=lambda cell: cell.ring.negate is not None)
def subtract(cell):
    a, b = cell.pair(cell.automaton)
    result, ring = a.value - b.value, cell.ring
    if ring is oracles.B:
        cell.has_series(result, naive.difference(ring, a.series, b.series, cell.bound))
    else:
        cell.same(naive.add(ring, naive.Model.of(ring, result).series(cell.bound), b.series, cell.bound), a.series)
        c = cell.automaton()
        cell.has_series(-c.value + c.value, {})


@law("__pow__")
def power(cell):
    a, least, more = cell.automaton(), cell.pick(0, 1, 2), cell.pick(0, 1, 2)
    powers = [
        naive.power(cell.ring, a.series, count, cell.tapes, cell.bound) for count in range(least, least + more + 1)
    ]
    expected = naive.collect(cell.ring, (term for series in powers for term in series.items()))
    cell.has_series(a.value ** ((least, least + more) if more else least), expected)


@law("star", may_diverge=True)
def star(cell):
    a = cell.automaton()
    expected = naive.star(cell.ring, a.series, cell.tapes, cell.bound)
    try:
        result = a.value.star()
        result.proper()
    except vcsn.NoStarError:
        # The paths of the empty word may diverge even where their sum is zero.
        assert naive.empty(cell.tapes) in a.model.support(oracles.B).series(0)
        raise
    if expected is not None:
        cell.has_series(result, expected)


@law("lweight rweight __rmul__")
def weights(cell):
    a, (weight, scalar) = cell.automaton(cell.partner()), cell.weight()
    left = cell.pick(a.value.lweight, a.value.__rmul__)(weight)
    cell.has_series(left, naive.multiply(cell.ring, scalar, a.series, cell.bound))
    cell.has_series(a.value.rweight(weight), naive.multiply(cell.ring, a.series, scalar, cell.bound))


@law("conjunction __and__", labels=in_step, required=commuting)
def conjunction(cell):
    method, options = cell.pick(("__and__", {}), ("conjunction", {}), ("conjunction", {"lazy": True}))
    binary(cell, method, naive.conjunction, **options)


@law("conjunction", labels=in_step, required=commuting)
def conjunction_of_copies(cell):
    # The oracle's cubes of formal weights would take minutes.
    a, count = cell.automaton(), cell.pick(1, 2, 2 if "set<" in cell.ring.name else 3)
    expected = a.series
    for _ in range(count - 1):
        expected = naive.conjunction(cell.ring, expected, a.series, cell.bound)
    cell.has_series(a.value.conjunction(count, lazy=cell.coin()), expected)


@law("shuffle", labels=in_step, required=commuting)
def shuffle(cell):
    binary(cell, "shuffle", naive.shuffle)


@law("infiltrate", labels=in_step, required=commuting)
def infiltrate(cell):
    binary(cell, "infiltrate", naive.infiltrate)


@law("ldivide __floordiv__", labels=in_step, required=commuting)
def ldivide(cell):
    binary(cell, cell.pick("ldivide", "__floordiv__"), naive.ldivide, is_finite=True)


@law("rdivide __truediv__", labels=in_step, required=commuting)
def rdivide(cell):
    binary(cell, cell.pick("rdivide", "__truediv__"), naive.rdivide, is_finite=True)


@law("difference __mod__", labels=in_step, required=has_no_zero_divisor, may_not_end=True)
def difference(cell):
    binary(cell, cell.pick("difference", "__mod__"), naive.difference)


def alphabets_of(automaton):
    context = automaton.context()
    tapes = [context.project(tape) for tape in range(context.num_tapes())] or [context]
    return [tape.letters() for tape in tapes]


@law("complement __invert__", labels=in_step, required=has_no_zero_divisor, may_not_end=True)
def complement(cell):
    a = cell.automaton(is_finite=cell.ring is not oracles.B)
    complete = a.value.determinize().complete()
    # Where a sum of doubles cancels, what rounding leaves of it decides.
    series = cell.has_series(complete, a.series).series(cell.bound)
    expected = naive.complement(cell.ring, series, alphabets_of(complete), cell.bound)
    cell.has_series(cell.pick(complete.complement, complete.__invert__)(), expected)


@law("compose __matmul__", required=commuting)
def compose(cell):
    """Unless the operands are finite, no label has more on the middle tape than on the first."""
    is_finite = cell.coin()
    lengths = None if is_finite else [x for x in cell.labels.lengths if x[-1] <= x[0]]
    kind = cell.partner()
    if cell.coin():
        kind = replace(kind, labels=cell.pick(*(x for x in axes.LABELS.values() if x.symbols == cell.labels.symbols)))
    a, b = cell.automaton(is_finite=is_finite, lengths=lengths), cell.automaton(kind, is_finite=is_finite)
    if is_finite and cell.coin():
        a, b = b, a
    cell.bound = 1 if kind.labels.tapes > 2 and not is_finite else cell.bound
    result = cell.pick(a.value.compose, a.value.__matmul__, lambda other: a.value.compose(other, lazy=True))(b.value)
    cell.has_series(
        cell.pick(result, result.proper(lazy=True)), naive.compose(cell.ring, a.series, b.series, cell.bound)
    )


@law("__or__", required=commuting)
def beside(cell):
    a, b = cell.pair(cell.automaton)
    cell.bound = min(cell.bound, 2 if cell.tapes == 1 else 1)
    cell.has_series(a.value | b.value, naive.beside(cell.ring, a.series, b.series, cell.bound))


@law("transpose")
def transpose(cell):
    a = cell.automaton()
    if cell.ring.commutes:
        cell.has_series(a.value.transpose(), naive.mirror(a.series))
    cell.has_series(a.value.transpose().transpose(), a.series)


def on_tapes(cell, series, tapes):
    return naive.collect(cell.ring, ((tuple(word[tape] for tape in tapes), w) for word, w in series.items()))


@law("project focus", labels=several_tapes)
def project(cell):
    a, tapes = cell.automaton(is_finite=True), cell.dice.sample(range(cell.tapes), cell.dice.randint(1, cell.tapes))
    cell.has_series(a.value.project(*tapes), on_tapes(cell, a.series, tapes))
    cell.has_series(a.value.focus(tapes[0]), on_tapes(cell, a.series, tapes[:1]))


@law("invert", labels=two_tapes)
def invert(cell):
    a = cell.automaton()
    cell.has_series(a.value.invert(), on_tapes(cell, a.series, [1, 0]))


@law("partial_identity")
def partial_identity(cell):
    a = cell.automaton()
    cell.has_series(a.value.partial_identity(), {word * 2: weight for word, weight in a.series.items()})


@law("map_weights automaton")
def conversions(cell):
    a = cell.automaton()
    cell.has_series(a.value.automaton(a.value.context().word_context()), a.series)
    cell.has_series(a.value.map_weights(lambda weight: weight), a.series)
    paths = a.model.support(oracles.Z).series(cell.bound)
    support = a.value.map_weights(lambda _: 1, "b")
    cell.has_series(support, a.model.support(oracles.B).series(cell.bound), oracles.B)
    if paths is not None and not a.model.part(set(range(a.model.size)) - a.model.useful()).has_cycle():
        counting = vcsn.context(support.context().format("sname").removesuffix("b") + "z")
        cell.has_series(support.automaton(counting), paths, oracles.Z)


def parts_of(word, method):
    letters = naive.letters_of(word)
    cuts = range(len(letters) + 1)
    parts = {
        "prefix": lambda: [letters[:j] for j in cuts],
        "suffix": lambda: [letters[i:] for i in cuts],
        "factor": lambda: [letters[i:j] for i in cuts for j in cuts[i:]],
        "conjugate": lambda: [letters[i:] + letters[:i] for i in cuts],
        "subword": lambda: [[x for i, x in enumerate(letters) if mask >> i & 1] for mask in range(2 ** len(letters))],
    }[method]()
    return [naive.from_letters(part, len(word)) for part in parts]


@law("prefix suffix factor subword conjugate", labels=in_step, required=never)
def parts_of_words(cell):
    """With weights, these only change the graph: the law is on the words that have a path."""
    a, method = cell.automaton(is_finite=True), cell.pick("prefix", "suffix", "factor", "subword", "conjugate")
    result = getattr(a.value.trim(), method)()
    words = a.model.support(oracles.B).series(10)
    expected = {part: 1 for word in words for part in parts_of(word, method)}
    if boolean(cell):
        cell.has_series(result, expected)
    found = naive.Model.of(cell.ring, result).support(oracles.B).series(cell.bound)
    assert found.keys() <= expected.keys()


@law("count", labels=lambda labels: labels is axes.LABELS["pairs"], required=never, may_diverge=True)
def count(cell):
    """Of the relation that a finite one becomes when it allows leading zeros."""
    kind = replace(cell.kind, labels=replace(cell.labels, symbols=("0", "1")), symbols=("0", "1"), is_open=False)
    a = cell.automaton(kind, is_finite=True)
    if not (boolean(cell) and cell.labels.is_in_step and cell.tapes == 2):
        raise vcsn.MissingStructureError("the law is that of a relation on numbers")
    zeros = kind.context().expression("(0|0)*").automaton()
    counted = (zeros * zeros.ldivide(a.value)).realtime().count(0)
    pairs = {tuple(int("".join(("0", *tape)), 2) for tape in word) for word in a.series}
    assert counted.sequence(16) == [sum(pair[0] == n for pair in pairs) for n in range(16)]


@law("lift eliminate_state", labels=one_tape, required=commuting, may_diverge=True, may_not_end=True)
def lift(cell):
    a = cell.automaton()
    lifted = a.value.lift(identities=cell.point.identities)
    for _ in range(cell.dice.randint(0, min(2, lifted.state_number()))):
        lifted = lifted.eliminate_state()
    cell.has_series(lifted("").value(), a.series)


@law("expression", may_diverge=True, may_not_end=True)
def expression(cell):
    a = cell.automaton()
    cell.has_series(a.value.expression(cell.point.identities, cell.pick("auto", "naive", "delgado")), a.series)
