"""The examples of the page on `reduce` in Vcsn's manual, and of Delmon's report."""

import vcsn

EXAMPLE = "<2>(<3>a+<5>b+<7>a)*<11>"


def daut(context, lines):
    return vcsn.automaton(f'context = "{context}"\n' + lines.replace("; ", "\n"), "daut")


def example(weightset):
    return vcsn.context(f"lal_char(ab), {weightset}").expression(EXAMPLE, "associative").standard()


def test_standard():
    rows = "; ".join(f"{p} -> $ <11>; {p} -> 1 <3>a; {p} -> 3 <5>b; {p} -> 4 <7>a" for p in (1, 3, 4))
    expected = daut("lal_char(ab), q", f"$ -> 0; 0 -> $ <22>; 0 -> 1 <6>a; 0 -> 3 <10>b; 0 -> 4 <14>a; {rows}")
    assert example("q").is_isomorphic(expected)


def test_over_q():
    assert example("q").reduce() == daut("lal_char(ab), q", "$ -> 0 <2>; 0 -> $ <11>; 0 -> 0 <10>a, <5>b")


def test_minimize():
    lines = "$ -> 0; 0 -> $ <22>; 0 -> 1 <20>a, <10>b; 1 -> $ <11>; 1 -> 1 <10>a, <5>b"
    assert example("q").minimize() == daut("lal_char(ab), q", lines)
    assert example("q").minimize().state_names() == ["0", "1, 2, 3"]


def test_over_z():
    assert example("z").reduce() == daut("lal_char(ab), z", "$ -> 0; 0 -> $ <22>; 0 -> 0 <10>a, <5>b")


def test_first_caveat():
    given = "$ -> 0; 0 -> 0 a, b; 0 -> 1 b; 0 -> 2 <2>b; 2 -> 2 <2>a, <2>b; 2 -> 1 <2>b; 1 -> 1 <4>a, <4>b; 1 -> $"
    expected = (
        "$ -> 0; 0 -> 0 a, <9>b; 0 -> 1 b; 1 -> $; 1 -> 0 <8>a, <-56>b; 1 -> 1 <4>a; 1 -> 2 <-1>a, <-3>b; "
        "2 -> 0 <16>a, <-112>b; 2 -> 1 <-8>b; 2 -> 2 <2>a, <-2>b"
    )
    assert daut("lal_char(abc), z", given).reduce().is_isomorphic(daut("lal_char(abc), z", expected))


def test_second_caveat():
    given = vcsn.context("lal_char(ab), z").expression("[ab]*b(<2>[ab])*").automaton()
    assert given == daut("lal_char(ab), z", "$ -> 0; 0 -> 0 a, b; 0 -> 1 b; 1 -> $; 1 -> 1 <2>a, <2>b")
    expected = "$ -> 0; $ -> 1 <-1>; 0 -> $; 0 -> 0 a, b; 0 -> 1 a, <2>b; 1 -> $; 1 -> 1 <2>a, <2>b"
    assert given.reduce().is_isomorphic(daut("lal_char(ab), z", expected))


def test_the_lattice_is_closed_where_vcsn_leaves_it_open():
    given = daut("lal_char(b), z", "$ -> 0; 0 -> 1 b; 0 -> 2 <2>b; 1 -> 0 b; 1 -> 2 b; 2 -> 0 b; 2 -> 1 <2>b; 2 -> $")
    for direction in ("right_left", "left_right"):
        assert given.reduce(direction).evaluate_many(["b", "bb", "bbb", "bbbb"]) == [2, 1, 10, 15]


def test_delmon():
    a = [[0, 2, 1, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    b = [[0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 2], [0, 0, 0, 0]]
    for weightset in "qzr":
        automaton = vcsn.context(f"lal, {weightset}").from_matrices([1, 0, 0, 0], {"a": a, "b": b}, [0, 0, 0, 1])
        assert (automaton("ab"), automaton.reduce().state_number()) == (4, 3)
        assert abs(float(automaton.reduce()("ab")) - 4) < 1e-12
