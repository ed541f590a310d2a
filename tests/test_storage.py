"""Pickles and JSON files, here and on other processes."""

import copy
import pickle
import sys
from pathlib import Path

import pytest

import vcsn

STORED = Path(__file__).parent / "stored"


def samples():
    """The files in `stored` were written from these. Never rewrite one: add new versions."""
    c = vcsn.context("lan(ab), h")
    e = c.expression("((<1/2+i>a+<10000000000000000000000>b)*<k>)(ab){2}", "associative")
    series = vcsn.automaton("lsd_2 {-1, 10}\n0 3\n* 10 -> 0\n")
    named = vcsn.automaton('$ -> first\nfirst -> "the last" <0.1>a\n"the last" -> $')
    return [
        c,
        vcsn.Z,
        e,
        c.weight("1/3-j"),
        c.word("ab"),
        e.derived_term(),
        series,
        named,
        c.polynomial("<i>a+\\e"),
        e.expansion(),
    ]


def same(left, right):
    describe = [lambda x: x, hash, type, lambda x: x.format("json") if isinstance(x, vcsn.automaton) else str(x)]
    return all(view(left) == view(right) for view in describe)


@pytest.mark.parametrize("value", samples(), ids=lambda value: type(value).__name__)
def test_pickle_copy_and_hash(value):
    for twin in (pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)):
        assert same(twin, value)


def test_stored_samples_keep_opening():
    assert all(map(same, pickle.loads((STORED / "version1.pickle").read_bytes()), samples()))
    assert same(vcsn.automaton(filename=STORED / "version1.json"), samples()[5])


def test_a_certificate_travels():
    result, steps = pickle.loads(pickle.dumps(vcsn.Q.expression("a*+a*a").standard().reduce(certificate=True)))
    assert [step.holds() for step in steps] == [True, True]
    assert steps[1].source == result


def test_a_damaged_or_newer_pickle_is_refused():
    for value in samples()[:6]:
        load, (version, kind, payload) = value.__reduce__()
        for damaged in (payload[:-3], payload[:20] + bytes([payload[20] ^ 1]) + payload[21:]):
            with pytest.raises(vcsn.Error, match="damaged"):
                load(version, kind, damaged)
        with pytest.raises(vcsn.Error, match="upgrade"):
            load(version + 1, kind, payload)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_forking_after_the_thread_pool_has_started(child):
    program = """
        import multiprocessing, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        vcsn.config.threads = 2
        a = vcsn.context("lal(ab), q").random_automaton(60, 0.2, weights=[1, 2], seed=0)
        expected = (a + a).reduce()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(vcsn.automaton.reduce, [a + a] * 4) == [expected] * 4)
    """
    assert child(program) == "True\n"


def test_the_dask_recipe_of_the_manual(tmp_path):
    distributed = pytest.importorskip("distributed")
    page = (Path(__file__).parents[1] / "docs/many-machines.md").read_text()
    recipe = {"__name__": "__main__"}
    exec(page.split("```python\n")[1].split("```")[0], recipe)
    for size in range(1, 6):
        vcsn.Q.expression(f"a{{{size}}}+ba{{{size - 1}}}").standard().save(tmp_path / f"{size}.daut")
    (tmp_path / "bad.daut").write_text('context = "lal(a), q"\n0 -> 1 <1/0>a')
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        reduced, failed = recipe["reduce_folder"](client, tmp_path)
    assert {path.stem: automaton.state_number() for path, automaton in reduced.items()} == {
        str(n): n + 1 for n in range(1, 6)
    }
    with pytest.raises(vcsn.Error) as local:
        vcsn.automaton(filename=tmp_path / "bad.daut")
    assert [(type(error), str(error)) for error in failed.values()] == [(vcsn.Error, str(local.value))]


def test_the_stored_sample_of_version_2_opens():
    """It has what version 1 cannot hold: transitions on any other letter."""
    rule = vcsn.automaton(Path(__file__).parent / "stored/version2.json")
    assert rule.apply("anpé 中") == "ampé 中"
