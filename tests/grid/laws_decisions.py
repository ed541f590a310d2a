"""The questions on whole series. An answer is checked by its witness, or on finite series."""

import itertools
import math
from dataclasses import replace

import oracles
import vcsn
from grid import naive
from grid.cell import boolean, free, in_step, law, never, one_tape, two_tapes
from grid.laws_operations import alphabets_of


def disguised(cell, automaton):
    """The same series, on other states."""
    return cell.pick(vcsn.automaton.standard, vcsn.automaton.realtime, vcsn.automaton.min_coquotient)(automaton)


def can_tell_weights_apart(cell):
    return not cell.ring.name.startswith("expressionset")


@law("is_equivalent distinguishing_word", required=can_tell_weights_apart)
def equivalence_of_finite_series(cell):
    a, b = cell.pair(cell.automaton, is_finite=True)
    wrong = naive.differences(cell.ring, a.series, b.series)
    witness = a.value.distinguishing_word(b.value)
    assert a.value.is_equivalent(b.value) == (witness is None) == (not wrong)
    if wrong:
        assert naive.word_of(witness, cell.tapes) in wrong
        assert len(witness) == naive.length(wrong[0]) or not cell.labels.is_in_step
    assert a.value.is_equivalent(disguised(cell, a.value))


@law("is_equivalent")
def equivalence_to_itself(cell):
    a = cell.automaton().value
    assert a.is_equivalent(cell.pick(a, a.sort()))


@law("is_equivalent distinguishing_word", required=never)
def equivalence_of_infinite_series(cell):
    a, b = cell.pair(cell.automaton)
    wrong, witness = naive.differences(cell.ring, a.series, b.series), a.value.distinguishing_word(b.value)
    if witness is None:
        assert not wrong
    elif naive.length(word := naive.word_of(witness, cell.tapes)) <= cell.bound:
        assert word in wrong
    assert a.value.is_equivalent(disguised(cell, a.value))


@law("is_included counterexample is_universal", labels=in_step)
def inclusion(cell):
    a, b = cell.pair(cell.automaton)
    outside, witness = a.series.keys() - b.series.keys(), a.value.counterexample(b.value)
    assert a.value.is_included(b.value) == (witness is None)
    if outside:
        assert naive.word_of(witness, cell.tapes) in outside
        assert len(witness) == min(map(naive.length, outside))
    else:
        assert witness is None or (len(witness) > cell.bound and witness in a.value)
    assert a.value.is_included(a.value + b.value)
    if naive.complement(cell.ring, a.series, alphabets_of(a.value), cell.bound):
        assert not a.value.is_universal()
    assert (a.value + a.value.determinize().complete().complement()).is_universal()


@law("is_finite", required=lambda cell: cell.labels.is_in_step and cell.ring in [oracles.B, *oracles.EXACT_RINGS])
def is_finite(cell):
    assert cell.automaton(is_finite=True).value.is_finite()
    a = cell.automaton()
    found, useful = a.value.is_finite(), a.model.part(a.model.useful())
    # With n states and an infinite support, some word has between n and 2 n letters.
    if cell.tapes == 1 and (size := a.value.realtime().trim().state_number()) <= 4:
        assert found == all(naive.length(word) < size for word in useful.series(2 * size))


def paths_by_word(model, bound):
    return model.support(oracles.Z).series(bound)


@law("is_ambiguous ambiguous_word", labels=free)
def ambiguity(cell):
    a = cell.automaton()
    if a.value.is_ambiguous():
        word = naive.word_of(a.value.ambiguous_word(), cell.tapes)
        counts = paths_by_word(a.model, naive.length(word))
        assert counts[word] > 1
        assert all(count == 1 for other, count in counts.items() if naive.length(other) < naive.length(word))
    else:
        assert set(paths_by_word(a.model, cell.bound + 2).values()) <= {1}


def loops(model, state, bound):
    return replace(model, initial={state: model.ring.one}, final={state: model.ring.one}).series(bound)


@law("is_cycle_ambiguous", labels=free)
def is_cycle_ambiguous(cell):
    a = cell.automaton()
    found, paths = a.value.is_cycle_ambiguous(), a.model.support(oracles.Z)
    bound = 8 if cell.tapes == 1 else 5
    is_seen = any(count > 1 for state in range(paths.size) for count in loops(paths, state, bound).values())
    assert found == is_seen or (found and paths.size > 2)


@law("has_twins_property", labels=free, required=never)
def has_twins_property(cell):
    a = cell.automaton()
    found, model = a.value.has_twins_property(), a.model.part(a.model.useful())
    support = model.support(oracles.B)
    entries = [replace(support, final={state: 1}).series(4).keys() for state in range(model.size)]
    cycles = [(loops(support, state, 4), loops(model, state, 4)) for state in range(model.size)]
    is_seen = any(
        not naive.is_close(cycles[p][1].get(word, cell.ring.zero), cycles[q][1].get(word, cell.ring.zero))
        for p, q in itertools.combinations(range(model.size), 2)
        if entries[p] & entries[q]
        for word in cycles[p][0].keys() & cycles[q][0].keys()
    )
    assert found != is_seen or (not found and model.size > 2)


@law("is_functional is_partial_identity", labels=two_tapes)
def functions(cell):
    is_finite = cell.coin()
    a = cell.automaton(is_finite=is_finite)
    pairs = a.model.support(oracles.B).series(9 if is_finite else 4)
    for found, is_seen in [
        (a.value.is_functional(), len(dict(pairs.keys())) == len(pairs)),
        (a.value.is_partial_identity(), all(x == y for x, y in pairs)),
    ]:
        assert found == is_seen or (is_seen and not is_finite)


@law("distinguishability_table", labels=one_tape, required=boolean)
def distinguishability_table(cell):
    a = cell.automaton(is_finite=True).value.dfao()
    table, model = a.distinguishability_table(), naive.Model.of(cell.ring, a)
    series = [replace(model, initial={state: cell.ring.one}).series(9) for state in range(model.size)]
    for p, q in itertools.combinations(range(model.size), 2):
        wrong = naive.differences(cell.ring, series[p], series[q])
        expected = naive.length(wrong[0]) if wrong else math.inf
        found = table[p, q][0] if table[p, q] else math.inf
        assert found == expected or (found < expected and not can_tell_weights_apart(cell))
