"""A sample of the grid of laws that covers every pair of values. `grid/__init__.py` describes it."""

import collections
import inspect
import itertools

import pytest

import vcsn
from grid.axes import AXES, covering
from grid.cell import documented, run
from grid.laws import LAWS, WITHOUT_LAW

SAMPLE = collections.defaultdict(list)
for _law, _point in covering(LAWS, seed=0):
    SAMPLE[_law].append(_point)

# Python's own plumbing, and the notebook's.
NOT_OPERATIONS = {"__init__", "__new__", "__init_subclass__", "__class_getitem__", "__reduce__", "__deepcopy__"}
NOT_OPERATIONS |= {"__repr__", "__str__", "__value__"}


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_a_law_holds_or_is_refused(law):
    verdicts = collections.Counter(run(law, point) for point in SAMPLE[law])
    assert verdicts["held"], verdicts


def test_the_sample_covers_every_pair_of_values():
    points = [point for points in SAMPLE.values() for point in points]
    for first, second in itertools.combinations(AXES, 2):
        met = {(getattr(point, first), getattr(point, second)) for point in points}
        assert met == set(itertools.product(AXES[first], AXES[second]))
    for points, axis in itertools.product(SAMPLE.values(), AXES):
        assert {getattr(point, axis) for point in points} == set(AXES[axis])


def test_every_public_method_has_a_law_or_a_reason():
    def is_public(name, value):
        is_operator = name.startswith("__") and inspect.isfunction(value) and name not in NOT_OPERATIONS
        return is_operator or not name.startswith("_")

    public = {
        f"{kind.__name__}.{name}"
        for kind in (vcsn.automaton, vcsn.expression)
        for name, value in inspect.getmembers(kind)
        if is_public(name, value)
    }
    stated = {method for law in LAWS for method in law.methods}
    assert stated & WITHOUT_LAW.keys() == set()
    assert stated | WITHOUT_LAW.keys() == public


def test_the_table_of_the_manual_is_checked():
    """`run` holds a law to the entry of its first method, so each row must have such a law."""
    listed = {method for method, _ in documented()}
    assert listed <= {method for law in LAWS for method in law.methods}
    assert {ring for _, ring in documented()} == set(AXES["weights"])
    for law in LAWS:
        for ring in AXES["weights"]:
            entries = {documented()[method, ring] for method in law.methods if method in listed}
            assert entries <= {documented().get((law.methods[0], ring))}, (law.name, ring)
