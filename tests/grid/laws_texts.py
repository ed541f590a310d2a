"""Grammars: texts, rules, and what keeps a grammar small."""

import itertools
import math
import pickle
from dataclasses import replace

import oracles
import rules
from grid import naive
from grid.cell import commuting, law, one_tape, two_tapes
from grid.laws_operations import alphabets_of
from grid.laws_words import are_lightest, rank


def text_of(tape):
    return (" " if set(tape) & set(naive.TOKENS) else "").join(tape)


@law("apply apply_many", labels=lambda labels: labels.tapes <= 2)
def apply(cell):
    a = cell.automaton(is_finite=True)
    tape = cell.pick(*a.series, naive.empty(cell.tapes))[0]
    outputs = {word[-1:]: weight for word, weight in a.series.items() if word[0] == tape}
    ranked = a.value.apply(text_of(tape), 2)
    found = {naive.parse(text): cell.read(weight) for text, weight in ranked}
    assert [text for text, _ in ranked] == [text_of(word[0]) for word in found]
    cell.same(found, {word: outputs[word] for word in found})
    are_lightest(cell, found.values(), outputs.values(), 2)
    (best,) = a.value.apply_many([text_of(tape)])
    are_lightest(cell, [] if best is None else [outputs[naive.parse(best)]], outputs.values(), 1)
    assert best is None or best == a.value.apply(text_of(tape))


@law("words", labels=one_tape)
def words(cell):
    a, count = cell.automaton(is_finite=True), cell.pick(None, 0, 2)
    expected = [text_of(word[0]) for word in sorted(a.series, key=naive.shortlex)]
    assert list(a.value.words(count)) == expected[:count]


@law("with_spacing spacing", labels=lambda labels: labels.tapes <= 2)
def spacing(cell):
    a, kind = cell.automaton(is_finite=True), cell.pick("words", "characters")
    stated = a.value.with_spacing(kind)
    cell.has_series(stated, a.series)
    assert pickle.loads(pickle.dumps(stated + stated)).spacing() == (kind,) * cell.tapes
    texts = {(" " if kind == "words" else "").join(word[-1]) for word in a.series}
    if cell.tapes == 1:
        assert set(stated.words()) == texts


@law("optimize")
def optimize(cell):
    a = cell.automaton()
    model = cell.has_series(a.value.optimize(), a.series)
    assert model.size + len(model.arcs) <= a.model.size + len(a.model.arcs)


@law("prune", may_diverge=True)
def prune(cell):
    a, beam = cell.automaton(is_finite=True), cell.pick(0, 1, 2.5)
    kept = naive.Model.of(cell.ring, a.value.prune(beam))

    def cost(weight):
        return -math.log(weight) if cell.ring.name in ("viterbi", "r", "q", "z") else rank(cell, weight)

    before, after = (list(model.simple_paths()) for model in (a.model, kept))
    bound = min((cost(weight) for _, weight in before), default=0) + beam
    for word, weight in before:
        is_kept = any(word == other and naive.is_close(weight, w) for other, w in after)
        assert is_kept or cost(weight) > bound - 1e-9
    assert {word for word, _ in after} <= {word for word, _ in before}
    # Paths that are kept may cross, but each transition is on one that is good enough.
    good = [word for word, weight in before if cost(weight) <= bound + 1e-9]
    for _, label, _, _ in kept.arcs:
        assert any(all(text_of(x) in text_of(y) for x, y in zip(label, word, strict=True)) for word in good)


@law("rewrite", labels=two_tapes, required=commuting, may_not_end=True)
def rewrite(cell):
    change = cell.automaton(is_finite=True)
    languages = replace(cell.kind, ring=oracles.B, labels=replace(cell.labels, pattern="lan{}", lengths=((1,), (0,))))
    left, right = (cell.automaton(languages, shape="plain", is_finite=True) for _ in range(2))
    direction, is_optional = cell.pick("ltr", "rtl", "sim"), cell.coin()
    rule = change.value.rewrite(left.value, right.value, direction=direction, optional=is_optional)
    contexts = [{word[0] for word in side.series} for side in (left, right)]
    letters = [letter for letter in alphabets_of(rule)[0] if letter in cell.kind.symbols]
    for tape in cell.dice.choices([w for size in range(3) for w in itertools.product(letters, repeat=size)], k=3):
        expected = rules.outputs(cell.ring, change.series, *contexts, tape, direction, is_optional)
        found = {tuple(word): cell.read(weight) for word, weight in rule.transduce(list(tape))}
        cell.same({(word,): w for word, w in found.items()}, {(word,): w for word, w in expected.items()})
