"""What keeps the series of an automaton and changes its form, and the tests of those forms."""

import copy
import itertools
import math
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import oracles
import vcsn
from grid import naive
from grid.cell import boolean, commuting, free, in_step, law, never, one_tape, several_tapes, two_tapes
from grid.laws_operations import alphabets_of
from grid.naive import Model


def kept(cell, method, *arguments, is_finite=False, **options):
    """The operand, and the model of an equivalent result."""
    a = cell.automaton(is_finite=is_finite)
    return a, cell.has_series(getattr(a.value, method)(*arguments, **options), a.series)


def certified(cell, method):
    a = cell.automaton()
    result, steps = getattr(a.value, method)(certificate=True)
    cell.has_series(result, a.series)
    assert oracles.links(a.value, result, steps)


@law("strip sort scc __copy__")
def renamings(cell):
    a, model = kept(cell, cell.pick("strip", "sort", "scc", "__copy__"))
    assert (model.size, len(model.arcs)) == (a.model.size, len(a.model.arcs))
    assert copy.deepcopy(a.value) == a.value


@law("trim accessible coaccessible")
def useful_parts(cell):
    method, states = cell.pick(
        ("trim", Model.useful), ("accessible", Model.accessible), ("coaccessible", Model.coaccessible)
    )
    a, model = kept(cell, method)
    assert model == a.model.part(states(a.model))


@law("filter")
def filter(cell):
    a = cell.automaton()
    part = a.model.part(states := [state for state in range(a.model.size) if cell.dice.random() < 0.8])
    assert cell.has_series(a.value.filter(states), part.series(cell.bound)) == part


@law("components num_components component condense")
def components(cell):
    a = cell.automaton()
    reach = [a.model.reach([state]) for state in range(a.model.size)]
    expected = {frozenset(q for q in reach[p] if p in reach[q]) for p in range(a.model.size)}
    found = a.value.components()
    assert set(map(frozenset, found)) == expected
    assert a.value.num_components() == a.value.condense().state_number() == len(expected)
    for number, states in enumerate(found):
        assert Model.of(cell.ring, a.value.component(number)) == a.model.part(states)
        assert reach[states[0]] <= set(itertools.chain(*found[: number + 1]))


@law("standard costandard normalize")
def standard(cell):
    method = cell.pick("standard", "costandard", "normalize")
    a, model = kept(cell, method)
    # One state cannot both start and end the empty word, if nothing may enter or leave it.
    is_empty_word_apart = method == "normalize" and a.model.initial.keys() & a.model.final.keys()
    assert method == "costandard" or model.is_standard() or is_empty_word_apart
    assert method == "standard" or model.reversed().is_standard()


@law("proper")
def proper(cell):
    options = cell.pick({}, {"direction": "forward"}, {"prune": False}, {"lazy": True})
    assert all(any(label) for _, label, _, _ in kept(cell, "proper", **options)[1].arcs)


@law("letterize realtime")
def letterize(cell):
    assert all(naive.length(label) <= 1 for _, label, _, _ in kept(cell, "letterize")[1].arcs)
    assert kept(cell, "realtime")[1].is_realtime()


@law("insplit")
def insplit(cell):
    entries = {(q, any(label)) for _, label, _, q in kept(cell, "insplit", lazy=cell.coin())[1].arcs}
    assert len(entries) == len(dict(entries))


@law("complete is_complete")
def complete(cell):
    a = cell.automaton()
    result = a.value.complete()
    model = cell.has_series(result, a.series)
    letters = len(result.context().letters())
    assert len({arc[:2] for arc in model.arcs}) == model.size * letters
    assert result.is_complete()
    is_complete = a.model.is_realtime() and len({arc[:2] for arc in a.model.arcs}) == a.model.size * letters
    assert a.value.is_complete() == (is_complete and bool(a.model.initial))


@law("determinize", may_not_end=True)
def determinize(cell):
    assert kept(cell, "determinize", is_finite=cell.coin(), lazy=cell.coin())[1].is_deterministic()


@law("codeterminize", may_not_end=True)
def codeterminize(cell):
    assert kept(cell, "codeterminize", is_finite=cell.coin())[1].reversed().is_deterministic()


@law("determinize codeterminize", labels=free, may_not_end=True)
def certified_determinization(cell):
    certified(cell, cell.pick("determinize", "codeterminize"))


def congruence(model):
    return oracles.coarsest_congruence(oracles.Machine(model.ring, model.size, model.initial, model.arcs, model.final))


@law("minimize min_quotient cominimize min_coquotient")
def minimize(cell):
    method = cell.pick("minimize", "min_quotient", "cominimize", "min_coquotient")
    a, model = kept(cell, method, cell.pick("auto", "dsa", "pcsa"))
    source = a.model if "quotient" in method else a.model.part(a.model.useful())
    classes = len(congruence(source.reversed() if "co" in method else source))
    # Equal series may be different expressions, and nearly equal sums different doubles.
    assert model.size == classes or (model.size > classes and not is_exact(cell))
    certified(cell, method)


def is_exact(cell):
    return (
        not any(name in cell.ring.name for name in ("expressionset", "log", "(r", "<r")) and cell.ring.name not in "rc"
    )


@law("coarsest_congruence refinement_steps quotient is_congruence is_bisimilar")
def quotients(cell):
    a = cell.automaton()
    classes = a.value.coarsest_congruence()
    assert classes == congruence(a.model) or not is_exact(cell)
    assert a.value.is_congruence(classes)
    assert a.value.refinement_steps(cell.pick("dsa", "pcsa"))[-1] == classes
    cell.has_series(a.value.quotient(classes), a.series)
    assert a.value.is_bisimilar(a.value.quotient(classes)) or not is_exact(cell)
    assert len(classes) < 2 or not a.value.is_congruence([classes[0] + classes[1], *classes[2:]])
    other = cell.automaton()
    assert not (a.value.is_bisimilar(other.value) and naive.differences(cell.ring, a.series, other.series))


@law("minimize", labels=in_step, required=never, may_diverge=True, may_not_end=True)
def minimize_beyond_congruences(cell):
    algo = cell.pick("push", "push", "simulation", "brzozowski") if boolean(cell) else "push"
    a, model = kept(cell, cell.pick("minimize", "cominimize"), algo)
    assert model.size <= a.model.size or algo == "brzozowski" or not a.model.is_realtime()


@law("push_weights", required=never, may_diverge=True)
def push_weights(cell):
    kept(cell, "push_weights", is_finite=cell.coin())


def hankel_rank(cell, a):
    """Of a finite series: its rows are all the prefixes."""
    words = [naive.letters_of(word) for word in a.series]
    prefixes = sorted({tuple(word[:cut]) for word in words for cut in range(len(word) + 1)})
    suffixes = sorted({tuple(word[cut:]) for word in words for cut in range(len(word) + 1)})
    rows = [[a.series.get(naive.from_letters(u + v, cell.tapes), cell.ring.zero) for v in suffixes] for u in prefixes]
    if cell.ring.name in "rc":
        return np.linalg.matrix_rank(np.array(rows, complex), 1e-9) if rows else 0
    return oracles.rank(cell.ring, rows)


@law("reduce rank", labels=in_step)
def reduce(cell):
    a, model = kept(cell, "reduce", cell.pick("auto", "left_right"), is_finite=True)
    assert model.size == a.value.rank() == hankel_rank(cell, a)
    a, model = kept(cell, "reduce")
    assert model.size == a.value.rank() == a.value.reduce().reduce("left_right").state_number()


@law("left_reduce right_reduce", labels=free)
def passes(cell):
    certified(cell, cell.pick("left_reduce", "right_reduce", "reduce"))


@law("dfao", labels=in_step, required=never, may_not_end=True)
def dfao(cell):
    try:
        _, model = kept(cell, "dfao", is_finite=(is_finite := cell.coin()))
    except vcsn.Error as error:
        if "unbounded" not in str(error) or is_finite:
            raise
        raise vcsn.LimitError("the values are infinitely many") from None
    assert model.is_deterministic()
    assert {weight for _, _, weight, _ in model.arcs} <= {cell.ring.one}
    assert len(congruence(model)) == model.size or not is_exact(cell)


@law("universal", labels=in_step)
def universal(cell):
    kept(cell, "universal")


@law("synchronize is_synchronized delay_automaton", labels=several_tapes)
def synchronize(cell):
    kept(cell, "delay_automaton", is_finite=True)
    a = cell.automaton(is_finite=True)
    cell.has_series(result := a.value.synchronize(), a.series)
    assert result.is_synchronized()


@law("has_bounded_lag", labels=several_tapes)
def has_bounded_lag(cell):
    a = cell.automaton()
    model = a.model.part(a.model.accessible())
    cycles = [
        naive.concatenate(label, word)
        for p, label, _, q in model.arcs
        for word, _ in replace(model, initial={q: cell.ring.one}, final={p: cell.ring.one}).simple_paths()
    ]
    assert a.value.has_bounded_lag() == all(len(set(map(len, word))) == 1 for word in cycles)


@law("sequentialize", labels=two_tapes, required=never, may_not_end=True)
def sequentialize(cell):
    _, model = kept(cell, "sequentialize", is_finite=cell.coin())
    inputs = [(p, label[0]) for p, label, _, _ in model.arcs]
    assert len(set(inputs)) == len(inputs)


@law(
    "is_accessible is_coaccessible is_trim is_useless is_empty is_deterministic is_codeterministic is_standard "
    "is_costandard is_normalized is_proper is_eps_acyclic is_out_sorted is_letterized is_realtime info"
)
def predicates(cell):
    a = cell.automaton()
    model, states = a.model, set(range(a.model.size))
    silent = replace(model, arcs=[arc for arc in model.arcs if not any(arc[1])])
    keys = [(p, naive.shortlex(label), q) for p, label, _, q in model.arcs]
    expected = {
        "is_accessible": model.accessible() == states,
        "is_coaccessible": model.coaccessible() == states,
        "is_trim": model.useful() == states,
        "is_useless": not model.useful(),
        "is_empty": not states,
        "is_deterministic": model.is_deterministic(),
        "is_codeterministic": model.reversed().is_deterministic(),
        "is_standard": model.is_standard(),
        "is_costandard": model.reversed().is_standard(),
        "is_normalized": model.is_standard() and model.reversed().is_standard(),
        "is_proper": not silent.arcs,
        "is_eps_acyclic": not silent.has_cycle(),
        "is_out_sorted": keys == sorted(keys),
        "is_letterized": all(naive.length(arc[1]) <= 1 for arc in model.arcs),
        "is_realtime": model.is_realtime(),
    }
    name = cell.pick(*expected)
    assert getattr(a.value, name)() == expected[name], name
    a.value.trim()
    assert {name: getattr(a.value, name)() for name in expected} == expected
    assert a.value.strip().info(details=3)["number of transitions"] == len(model.arcs)


@law("is_valid")
def is_valid(cell):
    a = cell.automaton()
    assert a.value.is_valid()
    if (0,) * cell.tapes in cell.labels.lengths and cell.ring.name != "h":
        weight = cell.dice.choice(cell.ring.samples)
        loop = Model(cell.ring, cell.tapes, 1, {0: cell.ring.one}, [(0, naive.empty(cell.tapes), weight, 0)], {})
        has_star = cell.ring.starred(weight) is not None
        assert loop.build(cell.kind.context()).is_valid() == has_star or "set<" in cell.ring.name


@law("is_isomorphic compare less_than __lt__ __le__ __eq__ __hash__")
def identity_of_graphs(cell):
    a, b = cell.automaton(), cell.automaton()
    model, order = a.model, cell.dice.sample(range(a.model.size), a.model.size)
    arcs = [(order[p], label, w, order[q]) for p, label, w, q in a.value.transitions()]
    ends = [
        {order[state]: w for state, w in end.items()} for end in (a.value.initial_weights(), a.value.final_weights())
    ]
    assert a.value.is_isomorphic(a.value.context().from_transitions(arcs, *ends, model.size))
    assert not (a.value.is_isomorphic(b.value) and naive.differences(cell.ring, a.series, b.series))
    twin = vcsn.automaton(a.value.format("json"))
    assert (twin == a.value, hash(twin) == hash(a.value), twin.compare(a.value)) == (True, True, 0)
    order = a.value.compare(b.value)
    assert order == -b.value.compare(a.value)
    assert (a.value < b.value, a.value.less_than(b.value), a.value <= b.value) == (order < 0, order < 0, order <= 0)


@law("context state_number states state_names transitions initial_weights final_weights to_networkx")
def data(cell):
    a = cell.automaton()
    model, graph = cell.has_series(a.value, a.series), a.value.to_networkx()
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (model.size, len(model.arcs))
    assert a.value.states() in ([], sorted(a.value.state_names()))


@law("format dot __format__")
def texts(cell):
    a = cell.automaton()
    whole = a.value.strip()
    cell.has_series(vcsn.automaton(cell.pick(whole.format("daut"), whole.format("dot"), f"{whole:d}")), a.series)
    assert whole.dot().count("->") >= len({(p, q) for p, _, _, q in a.model.arcs})


@law("save")
def save(cell):
    a = cell.automaton()
    with tempfile.TemporaryDirectory() as folder:
        a.value.save(path := Path(folder) / cell.pick("a.json", "a.daut.gz", "a.gv"))
        cell.has_series(vcsn.automaton(path), a.series)


@law("linear_representation", labels=free)
def linear_representation(cell):
    a = cell.automaton()
    cell.has_series(a.value.context().from_matrices(*a.value.linear_representation()), a.series)


@law("state_space", labels=free, required=commuting)
def state_space(cell):
    a = cell.automaton()
    cell.has_series(a.value.state_space().automaton(), a.series)


@law("hankel_matrix", labels=in_step)
def hankel_matrix(cell):
    a = cell.automaton()
    matrix, words = a.value.hankel_matrix(1), naive.words_in_step(alphabets_of(a.value), 1)
    assert [naive.word_of(word, cell.tapes) for word in matrix.rows] == words
    for (i, u), (j, v) in itertools.product(enumerate(words), repeat=2):
        assert naive.is_close(cell.read(matrix[i, j]), a.series.get(naive.concatenate(u, v), cell.ring.zero))


@law("hankel_singular_values approximate", labels=one_tape)
def singular_values(cell):
    a = cell.automaton(is_finite=True)
    values = a.value.hankel_singular_values()
    series = {tuple(naive.letters_of(word)): weight for word, weight in a.series.items()}
    prefixes = sorted({word[:cut] for word in series for cut in range(len(word) + 1)})
    suffixes = sorted({word[cut:] for word in series for cut in range(len(word) + 1)})
    block = np.array([[float(series.get(u + v, 0)) for v in suffixes] for u in prefixes])
    expected = [value for value in (np.linalg.svd(block, compute_uv=False) if prefixes else []) if value > 1e-9]
    np.testing.assert_allclose(values, expected, rtol=1e-7)
    cell.has_series(a.value.approximate(len(values)), a.series, oracles.R)
    error = cell.pick(1e-6, 0.7, 3)
    rough = Model.of(oracles.R, a.value.approximate(error=error)).series(6)
    assert math.hypot(*(rough.get(word, 0) - a.series.get(word, 0) for word in rough.keys() | a.series.keys())) <= error
