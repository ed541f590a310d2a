"""Expressions. The series of a result is read from its automaton, whose constructions have laws here too."""

import copy
import functools
import operator

from grid import axes, naive
from grid.cell import always, boolean, commuting, in_step, one_tape, two_tapes
from grid.cell import law as law_of_automata
from grid.laws_operations import alphabets_of

law = functools.partial(law_of_automata, of="expression")


def binary(cell, methods, oracle, is_finite=False):
    e, f = cell.pair(cell.expression, is_finite=is_finite)
    result = getattr(e.value, cell.pick(*methods.split()))(f.value)
    cell.has_series(result, oracle(cell.ring, e.series, f.series, cell.bound))


@law("automaton derived_term")
def derived_term(cell):
    e = cell.expression()
    result = cell.pick(e.value.automaton, e.value.derived_term, lambda: e.value.derived_term(lazy=True))()
    cell.has_series(result, e.series)


@law("derived_term", labels=in_step, may_not_end=True)
def variants_of_derived_terms(cell):
    e = cell.expression()
    options = {"deterministic": cell.coin(), "breaking": cell.coin(), "lazy": cell.coin()}
    model = cell.has_series(e.value.derived_term(cell.pick("expansion", "derivation"), **options), e.series)
    assert model.is_deterministic() or not options["deterministic"]


@law("inductive")
def inductive(cell):
    e = cell.expression()
    assert cell.has_series(e.value.inductive(), e.series).is_standard()


@law("standard thompson zpc automaton", required=lambda cell: cell.tapes == 1 or cell.point.identities != "none")
def constructions_by_positions(cell):
    e = cell.expression(is_extended=False)
    build = cell.pick(e.value.standard, e.value.thompson, e.value.zpc, lambda: e.value.automaton("zpc,compact"))
    cell.has_series(build(), e.series)


@law("add __add__")
def add(cell):
    binary(cell, "add __add__", naive.add)


@law("multiply __mul__")
def multiply(cell):
    binary(cell, "multiply __mul__", naive.multiply)


@law("__sub__ __neg__", required=lambda cell: cell.ring.negate is not None)
def subtract(cell):
    e, f = cell.expression(), cell.expression()
    cell.has_series(e.value + f.value - f.value, e.series)
    cell.has_series(-e.value + e.value, {})


@law("conjunction __and__", labels=in_step, required=commuting)
def conjunction(cell):
    binary(cell, "conjunction __and__", naive.conjunction)


@law("shuffle", labels=in_step, required=commuting)
def shuffle(cell):
    binary(cell, "shuffle", naive.shuffle)


@law("infiltrate", labels=in_step, required=commuting)
def infiltrate(cell):
    binary(cell, "infiltrate", naive.infiltrate)


@law("difference __mod__", labels=in_step, required=boolean, may_not_end=True)
def difference(cell):
    binary(cell, "difference __mod__", naive.difference)


@law("complement __invert__", labels=in_step, required=boolean, may_not_end=True)
def complement(cell):
    e = cell.expression()
    expected = naive.complement(cell.ring, e.series, alphabets_of(e.value), cell.bound)
    result = cell.pick(e.value.complement, e.value.__invert__)()
    cell.has_series(cell.pick(result.automaton, result.inductive)(), expected)


@law("complement", labels=in_step, required=boolean)
def complement_under_weights(cell):
    """A weight may make a word vanish: it may be zero, or divide zero."""
    (e, f), zero = (cell.expression(is_finite=True) for _ in range(2)), cell.ring.zero
    weights = [cell.pick(*cell.ring.samples[-2:], zero) for _ in range(2)]
    first, second = (f"<{cell.ring.text(weight)}>" for weight in weights)
    left, right = ({naive.empty(cell.tapes): weight} for weight in weights)
    whole = cell.kind.context().expression(f"({first}({e.value}))(({f.value}){second})", cell.point.identities)
    series = functools.reduce(
        lambda s, t: naive.multiply(cell.ring, s, t, cell.bound), [left, e.series, f.series, right]
    )
    cell.has_series(
        whole.complement().automaton(), naive.complement(cell.ring, series, alphabets_of(whole), cell.bound)
    )


@law("ldivide __floordiv__", labels=in_step, required=commuting)
def ldivide(cell):
    binary(cell, "ldivide __floordiv__", naive.ldivide, is_finite=True)


@law("rdivide __truediv__", labels=in_step, required=commuting)
def rdivide(cell):
    binary(cell, "rdivide __truediv__", naive.rdivide, is_finite=True)


@law("compose __matmul__", labels=two_tapes, required=commuting)
def compose(cell):
    e, f = cell.pair(cell.expression, is_finite=True)
    result, expected = (
        cell.pick(e.value.compose, e.value.__matmul__)(f.value),
        naive.compose(cell.ring, e.series, f.series, cell.bound),
    )
    cell.has_series(result, expected)
    cell.has_series(result.derived_term(lazy=cell.coin()), expected)


@law(
    "__or__",
    labels=one_tape,
    required=lambda cell: commuting(cell) and (0,) in cell.labels.lengths and cell.point.partner != "other labels",
)
def beside(cell):
    e, f = cell.pair(cell.expression)
    cell.bound = min(cell.bound, 2 if cell.tapes == 1 else 1)
    cell.has_series(e.value | f.value, naive.beside(cell.ring, e.series, f.series, cell.bound))


@law("star is_valid __pow__", may_diverge=True)
def star(cell):
    e = cell.expression()
    cell.has_series(e.value**2, naive.power(cell.ring, e.series, 2, cell.tapes, cell.bound))
    expected = naive.star(cell.ring, e.series, cell.tapes, cell.bound)
    assert e.value.is_valid()
    if expected is not None:
        cell.has_series(e.value.star(), expected)
    elif cell.ring.name != "h" and "set<" not in cell.ring.name:
        assert not e.value.star().is_valid()


@law("lweight rweight __rmul__")
def weights(cell):
    e, (weight, scalar) = cell.expression(cell.partner()), cell.weight()
    left = cell.pick(e.value.lweight, e.value.__rmul__)(weight)
    cell.has_series(left, naive.multiply(cell.ring, scalar, e.series, cell.bound))
    cell.has_series(e.value.rweight(weight), naive.multiply(cell.ring, e.series, scalar, cell.bound))


@law("transpose transposition")
def transpose(cell):
    e = cell.expression()
    cell.has_series(e.value.transpose().transpose(), e.series)
    if cell.ring.commutes:
        cell.has_series(cell.pick(e.value.transpose, e.value.transposition)(), naive.mirror(e.series))


@law("expression expand identities context", may_not_end=True)
def conversions(cell):
    e, identities = cell.expression(), cell.pick(*axes.AXES["identities"])
    result = e.value.expression(e.value.context().word_context() if cell.tapes == 1 else None, identities)
    assert result.identities() == identities
    cell.has_series(result, e.series)
    cell.has_series(e.value.expand(), e.series)


@law("name __copy__")
def name(cell):
    e = cell.expression()
    assert copy.copy(e.value) == e.value
    cell.has_series(e.value.name("N").automaton(), e.series)


@law("star_normal_form", labels=one_tape, required=boolean)
def star_normal_form(cell):
    e = cell.expression(is_extended=False)
    cell.has_series(e.value.star_normal_form(), e.series)


@law("constant_term")
def constant_term(cell):
    e = cell.expression()
    assert naive.is_close(cell.read(e.value.constant_term()), e.series.get(naive.empty(cell.tapes), cell.ring.zero))


def sum_of(e, polynomial):
    terms = (term.lweight(weight) for term, weight in polynomial)
    return functools.reduce(operator.add, terms, e.value.context().expression("\\z", e.value.identities()))


@law("split")
def split(cell):
    e = cell.expression()
    cell.has_series(sum_of(e, e.value.split()), e.series)


@law("derivation", labels=in_step)
def derivation(cell):
    e, letter = cell.expression(), cell.kind.label(cell.dice, [(1,) * cell.tapes])
    derivative = e.value.derivation(naive.spell(letter), cell.coin())
    if not cell.labels.is_in_step:
        raise naive.Undefined
    cell.bound -= 1
    cell.has_series(sum_of(e, derivative), naive.ldivide(cell.ring, {letter: cell.ring.one}, e.series, cell.bound))


@law("expansion")
def expansion(cell):
    e = cell.expression()
    cell.has_series(e.value.expansion().expression(), e.series)


@law("shortest")
def shortest(cell):
    e = cell.expression()
    cell.same(cell.terms(e.value.shortest(len=cell.bound)), e.series)


@law("is_equivalent", required=lambda cell: not cell.ring.name.startswith("expressionset"))
def is_equivalent(cell):
    e, f = cell.pair(cell.expression, is_finite=True)
    assert e.value.is_equivalent(f.value) == (not naive.differences(cell.ring, e.series, f.series))
    assert e.value.is_equivalent(e.value.inductive())


@law("partial_identity", labels=one_tape, required=always)
def partial_identity(cell):
    e = cell.expression(is_extended=False)
    cell.has_series(e.value.partial_identity(), {word * 2: weight for word, weight in e.series.items()})


@law("lift", required=commuting)
def lift(cell):
    e = cell.expression()
    cell.has_series(e.value.lift().constant_term().value(), e.series)


@law("format __format__ compare less_than __lt__ __le__ __gt__ __ge__ __eq__ __hash__")
def texts_and_order(cell):
    e, f = cell.expression(), cell.expression()
    reread = e.value.context().expression(e.value.format(), e.value.identities())
    cell.has_series(reread, e.series)
    assert f"{e.value:t}" == str(e.value)
    order = e.value.compare(f.value)
    assert order == -f.value.compare(e.value)
    assert (e.value < f.value, e.value.less_than(f.value), e.value >= f.value) == (order < 0, order < 0, order >= 0)
    assert order != 0 or (hash(e.value) == hash(f.value) and not naive.differences(cell.ring, e.series, f.series))


@law("info star_height is_extended")
def measures(cell):
    """Without a star or a complement, the series is finite; and no word is longer than its letters."""
    e = cell.expression(is_extended=False, is_finite=True)
    assert e.value.star_height() == e.value.info("star") == 0
    assert not e.value.is_extended() or cell.tapes > 1
    assert all(naive.length(word) <= e.value.info("size") for word in e.series)
    assert e.value.expression(identities="none").star().star_height() == 1
