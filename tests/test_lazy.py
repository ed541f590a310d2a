from concurrent.futures import ThreadPoolExecutor

import pytest

import vcsn
from oracles import ZMIN, B, Z, random_machine, series_of, words

ENDLESS = "a*+(<2>a)*"


def lazy_states(automaton):
    return automaton.info("number of lazy states")


@pytest.mark.parametrize("ring", [B, Z, ZMIN], ids=repr)
def test_a_lazy_automaton_is_the_eager_one(ring):
    for seed in range(25):
        a, b = random_machine(ring, seed, deterministic=ring is not B).build(), random_machine(ring, seed + 50).build()
        silent = random_machine(ring, seed, labels=["", "a", "b"])
        calls = [a.determinize, b.expression().derived_term, silent.build("lan").insplit]
        calls += [lambda a=a, b=b, **how: a.conjunction(b, **how)]
        calls += [lambda a=a, b=b, **how: a.partial_identity().compose(b.partial_identity(), **how)]
        for call in calls:
            whole = call(lazy=True).accessible()
            assert whole.is_isomorphic(call())
            assert sorted(whole.state_names()) == sorted(call().state_names())
        assert series_of(ring, silent.build("lan").proper(lazy=True)) == silent.series()


@pytest.mark.parametrize("how", [{"lazy": True}, {"algo": "lazy"}, {"algo": "lazy,auto"}, {"algo": "lazy,weighted"}])
def test_states_are_resolved_as_words_pass(how):
    a = vcsn.Q.expression(ENDLESS).standard().determinize(**how)
    assert (a.state_number(), lazy_states(a), a.info("number of transitions")) == (1, 1, 0)
    assert "dashed" in a.format("dot")
    assert a._repr_svg_()
    assert a.state_number() == 1
    assert a("aaa") == 9
    assert (a.state_number(), lazy_states(a)) == (5, 1)
    assert a("a" * 100) == 2**100 + 1


def test_a_product_resolves_what_it_meets():
    a = vcsn.Q.expression(ENDLESS).standard().determinize(lazy=True)
    product = a & vcsn.Q.expression("aa").standard()
    assert (product("aa"), lazy_states(product), a.state_number()) == (5, 0, 4)


def test_what_needs_every_state_stops_at_a_limit_and_spoils_nothing():
    a = vcsn.Q.expression(ENDLESS).derived_term(lazy=True, deterministic=True)
    with vcsn.limits(states=50), pytest.raises(vcsn.LimitError, match="states"):
        a.minimize()
    assert a("a" * 70) == 2**70 + 1


def test_proper_closes_forward():
    a = vcsn.automaton('context = "lan(a), b"\n$ -> 0\n0 -> 1 \\e\n1 -> 2 a\n2 -> 3 \\e\n3 -> $')
    assert a.proper(lazy=True).accessible().state_names() == ["1", "3"]
    with pytest.raises(vcsn.Error, match="algo"):
        a.proper(algo="inplace", lazy=True)


def test_two_threads_share_one():
    source = vcsn.context("lal(ab), b").de_bruijn(8)
    a = source.determinize(lazy=True)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(a, words(10))) == source.evaluate_many(words(10))
    assert a.accessible().state_number() == 2**9
