"""Evaluating, listing, counting and drawing words."""

import itertools
from dataclasses import replace
from fractions import Fraction

import oracles
from grid import axes, naive
from grid.cell import boolean, in_step, law, never, one_tape, several_tapes

ALGORITHMS = ["auto", "breadth-first", "eppstein", "yen", "a-star", "bellman-ford", "dijkstra"]


def first(cell, series, count):
    """Tapes that are in step are compared letter by letter, and others tape by tape."""
    order = (lambda word: (naive.length(word), naive.letters_of(word))) if cell.labels.is_in_step else naive.shortlex
    return {word: series[word] for word in sorted(series, key=order)[:count]}


def rank(cell, weight):
    """The lighter, the less."""
    return 0 if boolean(cell) else -weight if cell.ring.name in ("zmax", "viterbi") else weight


def are_lightest(cell, found, among, count):
    ranks = sorted(rank(cell, weight) for weight in among)[:count]
    assert naive.is_close(tuple(sorted(rank(cell, weight) for weight in found)), tuple(ranks))


@law("evaluate __call__ evaluate_many __contains__")
def evaluate(cell):
    a = cell.automaton()
    tapes = [word for size in range(cell.bound + 1) for word in itertools.product(cell.kind.symbols, repeat=size)]
    words = [
        word
        for word in itertools.product(tapes, repeat=cell.tapes)
        if len(set(map(len, word))) == 1 or not cell.labels.is_in_step
    ]
    words = cell.dice.sample(words, min(len(words), 12))
    weights = a.value.evaluate_many(map(naive.spell, words))
    cell.same(dict(zip(words, map(cell.read, weights), strict=True)), {w: a.series[w] for w in words if w in a.series})
    text = naive.spell(words[0])
    assert a.value(text) == a.value.evaluate(a.value.context().word(text)) == weights[0]
    assert (text in a.value) == bool(weights[0])


@law("shortest")
def shortest(cell):
    a, count = cell.automaton(), cell.pick(1, 2, 5)
    cell.same(cell.terms(a.value.shortest(len=cell.bound)), a.series)
    cell.same(cell.terms(a.value.shortest(count, cell.bound)), first(cell, a.series, count))
    finite = cell.automaton(is_finite=True)
    cell.same(cell.terms(finite.value.shortest(count)), first(cell, finite.series, count))


@law("lightest", may_diverge=True)
def lightest(cell):
    a, algo = cell.automaton(is_finite=True), cell.pick(*ALGORITHMS)
    count = cell.pick(1, 3) if algo in ALGORITHMS[:3] else 1
    found = cell.terms(a.value.lightest(count, algo))
    cell.same(found, {word: a.series[word] for word in found})
    are_lightest(cell, found.values(), a.series.values(), count)
    if cell.tapes == 1 and cell.ring.name in ("b", "z", "q", "zmin", "nmin", "zmax") and algo != "yen":
        assert found.keys() == set(sorted(a.series, key=lambda w: (rank(cell, a.series[w]), naive.shortlex(w)))[:count])


@law("lightest", required=never, may_diverge=True, may_not_end=True)
def lightest_among_infinitely_many(cell):
    a = cell.automaton()
    found = cell.terms(a.value.lightest(2))
    cell.same(naive.cut(found, cell.bound), {word: a.series[word] for word in found if word in a.series})
    heaviest = max((rank(cell, weight) for weight in found.values()), default=0)
    for word in a.series.keys() - found.keys():
        assert len(found) == 2
        assert rank(cell, a.series[word]) >= heaviest - 1e-9
    # What `auto` answers, every other name does.
    a.value.lightest(1, cell.pick(*ALGORITHMS))
    a.value.lightest_automaton(1, cell.pick(*ALGORITHMS))


@law("lightest_automaton", may_diverge=True)
def lightest_automaton(cell):
    a, count = cell.automaton(is_finite=True), cell.pick(1, 2, 4)
    result = naive.Model.of(cell.ring, a.value.lightest_automaton(count))
    found, is_idempotent = list(result.simple_paths()), cell.ring.add(cell.ring.one, cell.ring.one) == cell.ring.one
    paths = list((a.model if is_idempotent else naive.Model.of(cell.ring, a.value.trim().proper())).simple_paths())
    are_lightest(cell, [weight for _, weight in found], [weight for _, weight in paths], count)
    assert all(any(word == other and naive.is_close(weight, w) for other, w in paths) for word, weight in found)


@law("has_lightening_cycle", required=never)
def has_lightening_cycle(cell):
    a, ring = cell.automaton(), cell.ring
    found, model = a.value.has_lightening_cycle(), a.model.part(a.model.accessible())
    cycles = [
        ring.mul(w, weight)
        for p, _, w, q in model.arcs
        for _, weight in replace(model, initial={q: ring.one}, final={p: ring.one}).simple_paths()
    ]
    assert found == any(rank(cell, weight) < rank(cell, ring.one) for weight in cycles)


@law("transduce", labels=several_tapes)
def transduce(cell):
    a = cell.automaton(is_finite=True)
    word = cell.pick(*a.series, naive.empty(cell.tapes))[:1]
    outputs = {other[1:]: weight for other, weight in a.series.items() if other[:1] == word}
    cell.same(cell.terms(a.value.transduce(naive.spell(word)), cell.tapes - 1), outputs)
    if cell.ring.name in ("b", "z", "q", "zmin", "nmin", "zmax", "viterbi", "log"):
        found = cell.terms(a.value.transduce(naive.spell(word), 2), cell.tapes - 1)
        are_lightest(cell, found.values(), outputs.values(), 2)


@law("weight_series")
def weight_series(cell):
    a = cell.automaton(is_finite=True)
    assert naive.is_close(cell.read(a.value.weight_series()), cell.ring.sum(a.series.values()))


def totals(cell, series):
    ring = oracles.Z if boolean(cell) else cell.ring
    return [ring.sum(w for word, w in series.items() if naive.length(word) == size) for size in range(cell.bound + 1)]


@law("weights_by_length", labels=in_step)
def weights_by_length(cell):
    a = cell.automaton()
    found = tuple(map(cell.read, a.value.weights_by_length(cell.bound + 1)))
    assert naive.is_close(found, tuple(totals(cell, a.series)))


@law("generating_function", labels=in_step)
def generating_function(cell):
    a = cell.automaton()
    (numerator, denominator), terms = a.value.generating_function(), totals(cell, a.series)
    for degree in range(len(terms)):
        product = sum(Fraction(x) * y for x, y in zip(denominator, terms[degree::-1], strict=False))
        assert product == (numerator[degree] if degree < len(numerator) else 0)


@law("sample", labels=in_step, required=lambda cell: cell.ring.name in ("b", "log"))
def sample(cell):
    a = cell.automaton()
    if a.series:
        size = naive.length(cell.pick(*a.series))
        drawn = {naive.word_of(word, cell.tapes) for word in a.value.sample(size, 20, seed=cell.point.seed)}
        assert drawn <= {word for word in a.series if naive.length(word) == size}


@law("sequence", labels=one_tape)
def sequence(cell):
    labels = replace(cell.labels, symbols=("0", "1"))
    a = cell.automaton(axes.Kind(cell.ring, labels, labels.symbols, False))
    found = tuple(map(cell.read, a.value.sequence(8)))
    assert naive.is_close(found, tuple(a.series.get((tuple(f"{n:b}".lstrip("0")),), cell.ring.zero) for n in range(8)))


@law("is_synchronizing synchronizing_word is_synchronized_by pair", labels=in_step)
def synchronization(cell):
    a = cell.automaton(shape="deterministic").value.strip().complete()
    model, size = naive.Model.of(cell.ring, a), a.state_number()
    moves = {(p, label): q for p, label, _, q in model.arcs}
    letters = {label for _, label in moves}
    subsets = naive.reached([frozenset(range(size))], lambda s: [frozenset(moves[p, x] for p in s) for x in letters])
    assert a.is_synchronizing() == any(len(subset) == 1 for subset in subsets)
    assert a.pair().state_number() == 1 + size * (size - 1) // 2
    if a.is_synchronizing():
        word, states = a.synchronizing_word(cell.pick("greedy", "cycle", "synchrop", "fastsynchro")), set(range(size))
        for letter in naive.letters_of(naive.word_of(word, cell.tapes)):
            states = {moves[state, tuple((symbol,) for symbol in letter)] for state in states}
        assert len(states) == 1
        assert a.is_synchronized_by(word)
