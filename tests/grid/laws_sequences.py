"""Canonical forms, growth, and series whose words are numbers. test_sequences.py has more systems."""

import itertools
from dataclasses import replace
from fractions import Fraction

import pytest

import oracles
import vcsn
from grid import axes, naive
from grid.cell import commuting, in_step, law, one_tape

SYSTEMS = ["msd_2", "lsd_2", "msd_fib", "lsd_fib"]


def field_of(cell):
    return oracles.Q if cell.ring is oracles.Z else cell.ring


def drawn_sequence(cell, systems=SYSTEMS):
    """A finite series on digits in some system, and the values of the numbers that have three digits at most."""
    labels, system = replace(cell.labels, symbols=("0", "1")), cell.pick(*systems)
    a = cell.automaton(axes.Kind(cell.ring, labels, labels.symbols, False), is_finite=True)
    words = [f"{n:b}".lstrip("0") for n in range(8) if "fib" not in system or "11" not in f"{n:b}"]
    step = -1 if system.startswith("lsd") else 1
    return a.value.with_numeration(system), [a.series.get((tuple(word[::step]),), cell.ring.zero) for word in words]


def has_values(cell, f, system, values):
    assert f.numeration() == system
    assert naive.is_close(tuple(map(cell.read, f.sequence(len(values)))), tuple(values))


@law("canonical minimality_certificate", labels=in_step)
def canonical(cell):
    a = cell.automaton()
    form, proof = a.value.canonical(), a.value.minimality_certificate()
    cell.has_series(form, a.series, field_of(cell))
    other = (a.value + a.value - a.value).transpose().reduce().transpose().canonical()
    assert (form, hash(form), form.state_names()) == (other, hash(other), other.state_names())
    assert form.state_number() == a.value.rank() == len(proof.prefixes)
    assert proof.holds()


@law("to_integers is_bounded growth_witness", labels=in_step)
def integers(cell):
    a = cell.automaton(is_finite=True)
    assert a.value.is_bounded()
    if all(Fraction(weight).denominator == 1 for weight in a.series.values()):
        cell.has_series(a.value.to_integers(), a.series, oracles.Z)
    else:
        with pytest.raises(vcsn.Error, match="no integer"):
            a.value.to_integers()
    if cell.ring is oracles.Z and (witness := (b := cell.automaton()).value.growth_witness()):
        sizes = list(map(abs, b.value.along(*witness).weights_by_length(120)))
        assert max(sizes[60:]) > max(sizes[:60])


def drawn_word(cell, most):
    letters = [tuple(cell.dice.choices(cell.kind.symbols, k=cell.tapes)) for _ in range(cell.dice.randint(0, most))]
    return naive.from_letters(letters, cell.tapes)


@law("along", labels=in_step)
def along(cell):
    a, (u, v, w) = cell.automaton(is_finite=True), (drawn_word(cell, 2) for _ in range(3))
    result = a.value.along(*map(naive.spell, (u, v, w)))
    for count in range(3):
        assert naive.is_close(cell.read(result("a" * count)), a.series.get(naive.concatenate(u, w), cell.ring.zero))
        u = naive.concatenate(u, v)


@law("minimal_polynomial", labels=in_step)
def minimal_polynomial(cell):
    a, (u, v) = cell.automaton(), (drawn_word(cell, 2) for _ in range(2))
    polynomial, ring = a.value.minimal_polynomial(naive.spell(v)), field_of(cell)
    values = a.value.along(naive.spell(u), naive.spell(v)).weights_by_length(len(polynomial))
    assert polynomial[-1] == 1
    assert len(polynomial) <= a.value.rank() + 1
    assert ring.sum(map(ring.mul, polynomial, values)) == 0


@law("at numeration with_numeration padded", labels=one_tape)
def numerations(cell):
    f, values = drawn_sequence(cell)
    has_values(cell, f, f.numeration(), values)
    assert naive.is_close(tuple(cell.read(f.at(n)) for n in range(len(values))), tuple(values))
    unary = ["trim", "strip", "minimize", "padded", "proper", "standard", "transpose", "realtime", "sort", "complete"]
    method = cell.pick(*(name for name in unary if name != "transpose" or cell.ring.commutes))
    has_values(cell, result := getattr(f, method)(), result.numeration(), values)
    assert result.numeration().name[4:] == f.numeration().name[4:]


@law("ignores_padding", labels=one_tape, required=lambda cell: cell.ring in oracles.EXACT_RINGS)
def ignores_padding(cell):
    f, _ = drawn_sequence(cell)
    assert f.ignores_padding() == (not f.shortest())
    assert f.padded().ignores_padding()


@law("partial_sums subsequence convolve", labels=one_tape, required=commuting)
def index_arithmetic(cell):
    ring, (f, values) = cell.ring, drawn_sequence(cell)
    sums = list(itertools.accumulate(values, ring.add, initial=ring.zero))
    has_values(cell, f.partial_sums(), f.numeration(), sums)
    (f, values), (g, others) = (drawn_sequence(cell, SYSTEMS[:2]) for _ in range(2))
    has_values(cell, f.subsequence(2, -1), f.numeration(), [ring.zero, *values[1::2]])
    products = [ring.sum(map(ring.mul, values[: n + 1], others[n::-1])) for n in range(8)]
    has_values(cell, f.convolve(g), f.numeration(), products)


@law("recurrences", labels=one_tape)
def recurrences(cell):
    f, values = drawn_sequence(cell, SYSTEMS[:2])
    relations = f.recurrences()
    has_values(cell, f.context().from_recurrence(str(relations), relations.values), f.numeration(), values)
