"""Regular sequences, against their definitions, and against values and ranks that SageMath gives."""

import itertools
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import vcsn

LESS = "0 0\n0 0 -> 0\n1 1 -> 0\n0 1 -> 1\n1 1\n* * -> 1\n"
THUE_MORSE = "".join(str(n.bit_count() % 2) for n in range(1 << 13))


def factors(length):
    return {THUE_MORSE[start : start + length] for start in range(16 * length + 16)}


def is_unbordered(word):
    return not any(word.startswith(word[-size:]) for size in range(1, len(word) // 2 + 1))


def numbers(text):
    return [int(value) for value in text.split()]


@pytest.fixture(scope="module")
def known():
    z = vcsn.context("lal(01), z")
    evil = z.from_recurrence("f(2n) = f(n); f(2n+1) = 1 - f(n)", {0: 1})
    return {
        "s": z.from_recurrence("f(2n) = f(n); f(2n+1) = f(n) + 1", {0: 0}),
        "stern": z.from_recurrence("f(2n) = f(n); f(2n+1) = f(n) + f(n+1)", {0: 0, 1: 1}),
        "t": z.from_recurrence("t(2n) = t(n)\nt(2n+1) = -t(n)", {0: 1}),
        "rho": z.from_sequence([len(factors(n)) for n in range(128)]),
        "unb": z.from_sequence([sum(map(is_unbordered, factors(n))) for n in range(256)]),
        "evil5": evil.convolve(evil).convolve(evil).convolve(evil).convolve(evil),
    }


@pytest.mark.parametrize(
    ("call", "values", "rank"),
    [
        ("s", "0 1 1 2 1 2 2 3", 2),
        ("stern", "0 1 1 2 1 3 2 3", 2),
        ("t", "1 -1 -1 1", 1),
        ("rho", "1 2 4 6 10 12 16 20 22 24", 5),
        ("unb", "1 2 2 4 2 4 6 0 4 4 4 4 12", 8),
        ("evil5", "1 0 0 5 0 5 15 0 20 35 15 50", 24),
        ("s.subsequence(3, 1)", "1 1 3 2 3 1 3 3 3 3 5 2 3 2 4 4", 4),
        ("stern.subsequence(1, -2)", "0 0 0 1 1 2 1 3 2 3 1 4 3 5 2 5", 4),
        ("(rho.subsequence(1, 1) - rho).reduce()", "1 2 2 4 2 4 4 2 2 4 4 4 4 2 2 2", 4),
        ("s.partial_sums()", "0 0 1 2 4 5 7 9 12 13 15 17 20 22 25 28", 4),
        ("t.subsequence(3, 0).partial_sums()", "0 1 2 3 4 5 6 7 6 7 8 9 10 11 12 11", 6),
        ("stern.convolve(stern)", "0 0 1 2 5 6 12 14 23 22 35 36 56 52 77 74", 4),
        ("t.convolve(t)", "1 -2 -1 4 -3 2 3 -8 1 6 -1 -4 5 -6 -5 16", 2),
    ],
)
def test_known_values_and_ranks(known, call, values, rank):
    f = eval(call, dict(known))
    assert (f.sequence(len(numbers(values))), f.state_number()) == (numbers(values), rank)


def test_the_basis_of_least_words(known):
    for name, zero in (("s", [[1, 0], [0, 1]]), ("stern", [[1, 0], [1, 1]])):
        initial, matrices, final = known[name].canonical().linear_representation()
        found = [array.tolist() for array in (initial, matrices["0"], matrices["1"], final)]
        assert found == [[1, 0], zero, [[0, 1], [-1, 2]], [0, 1]]
    proof = known["rho"].minimality_certificate()
    assert known["rho"].canonical().state_names() == list(map(str, proof.prefixes)) == ["\\e", "1", "10", "11", "100"]
    assert list(map(str, proof.suffixes)) == ["\\e", "0", "1", "00", "10"]
    block = known["rho"].hankel_matrix(prefixes=proof.prefixes, suffixes=proof.suffixes)
    assert round(np.linalg.det(np.asarray(block, float))) == -288
    assert proof.holds()
    assert not vcsn.minimality_certificate(known["rho"], [*proof.prefixes[:-1], "0"], proof.suffixes).holds()
    assert not vcsn.minimality_certificate(known["rho"], proof.prefixes, proof.suffixes[1:]).holds()


def test_an_unlucky_prime_does_not_choose_the_words():
    unlucky = 2**28 - 57
    a = vcsn.Q.from_matrices([1, 0], {"a": [[1, unlucky], [0, 1]], "b": [[0, 1], [1, 0]]}, [1, 2])
    assert a.canonical().state_names() == ["\\e", "a"]
    assert a.canonical().is_equivalent(a)


def test_known_recurrences(known):
    assert known["stern"].recurrences() == ["f(2n) = f(n)", "f(4n+1) = f(n) + f(2n+1)", "f(4n+3) = -f(n) + 2f(2n+1)"]
    relations = known["unb"].recurrences()
    assert (len(relations), relations[0]) == (9, "f(4n+1) = f(2n+1)")
    assert relations[-1] == "f(16n+15) = -8f(4n) + 2f(4n+3) + 4f(8n) + f(8n+7)"


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("f(2n) = 3f(n); f(2n+1) = 2f(n) + f(n+1)", {0: 0, 1: 1}, "0 1 3 5 9 11 15 19 27 29"),
        (
            "c(2n) = 2c(n) + 2n - 1, n >= 1; c(2n+1) = c(n) + c(n+1) + 2n for n > 0",
            {0: 0, 1: 0},
            "0 0 1 3 5 8 11 14 17",
        ),
        ("f(0) = 1; f(2n) = f(n) + f(n-1); f(2n+1) = f(n)", {}, "1 1 2 1 3 2 3 1 4"),
        ("f(2n) = f(2n+1) + 1; f(2n+1) = 2f(n) + n", {}, "-1 -2 -2 -3 -1 -2 -2 -3"),
        ("f(3n) = f(n); f(3n+1) = f(n) + 1; f(3n+2) = f(n) + 2", {0: 0, 10**30: 0}, None),
        ("f(2n) = f(n); f(2n+1) = f(n) + 1; f(4n+1) = f(n) + 1", {0: 0}, "0 1 1 2 1 2 2 3"),
    ],
)
def test_recurrences_as_people_write_them(text, values, expected):
    if expected is None:
        with pytest.raises(vcsn.Error, match=f"f\\({10**30}\\) = 0 contradicts"):
            vcsn.Z.from_recurrence(text, values)
    else:
        assert vcsn.Z.from_recurrence(text, values).sequence(len(numbers(expected))) == numbers(expected)


@pytest.mark.parametrize(
    ("text", "values", "complaint"),
    [
        ("f(2n) = f(n); f(2n+1) = f(n) + f(n+1)", {0: 0}, r"too few values.*f\(1\)"),
        ("f(2n) = 2f(n); f(2n+1) = f(n)", {0: 1}, r"f\(0\) = 1 contradicts"),
        ("f(2n) = f(n)", {0: 1}, r"too few relations.*f\(2n\+1\)"),
        ("f(2n) = f(n); f(2n+1) = f(n) + 1; f(4n+1) = f(n) + 2", {0: 0}, "contradict each other"),
        ("f(2n) = f(n); f(2n+1) = f(2n-1) + f(n)", {0: 1}, "lesser"),
        ("f(2n) = f(n)f(n); f(2n+1) = 0", {0: 1}, "expected a term"),
        ("f(2n) = g(n); f(2n+1) = 0", {0: 1}, "one sequence"),
        ("f(2n) = f(n); f(3n+1) = 0", {0: 1}, "powers"),
        ("f(2n) = f(n); f(2n+1) = 1/2 f(n)", {0: 1}, "no integer"),
    ],
)
def test_bad_recurrences_are_refused(text, values, complaint):
    with pytest.raises(vcsn.Error, match=complaint):
        vcsn.Z.from_recurrence(text, values)


def test_known_growth(known):
    assert known["rho"].along("1", "0").weights_by_length(7) == [2, 4, 10, 22, 46, 94, 190]
    assert known["stern"].along("1", "01").weights_by_length(6) == [1, 3, 8, 21, 55, 144]
    assert known["rho"].minimal_polynomial("0") == [0, 2, -3, 1]
    assert known["rho"].minimal_polynomial("1") == [0, 0, 0, 2, -3, 1]
    for name in ("s", "rho", "unb"):
        values = known[name].along(*known[name].growth_witness()).weights_by_length(60)
        assert max(values[30:]) > max(values[:30])
        with pytest.raises(vcsn.Error, match="unbounded, along") as error:
            known[name].dfao()
        assert not isinstance(error.value, vcsn.LimitError)
    palindromes = vcsn.Z.from_sequence([sum(word == word[::-1] for word in factors(n)) for n in range(256)])
    assert palindromes.is_bounded()


def test_fractions_that_shrink_are_not_called_unbounded():
    with pytest.raises(vcsn.Error, match="no integer"):
        vcsn.Q.expression("(<1/2>0+1)*").standard().is_bounded()


@pytest.mark.parametrize(("modulus", "states"), [(2, 3), (3, 8), (4, 12), (8, 48)])
def test_stern_modulo_m(known, modulus, states):
    outputs = known["stern"].automaton(f"lal(01), zmod({modulus})").dfao()
    assert outputs.state_number() == states
    assert vcsn.automaton(outputs.format("walnut")).sequence(50) == [x % modulus for x in known["stern"].sequence(50)]


def test_a_series_of_integers_gets_integer_weights(known):
    initial, matrices, final = known["evil5"].linear_representation()
    units = np.array([Fraction(2 + state % 3, 5) for state in range(24)])
    scaled = {digit: matrix * units / units[:, None] for digit, matrix in matrices.items()}
    over_z = vcsn.Q.from_matrices(initial * units, scaled, final / units).to_integers()
    assert (over_z.state_number(), str(over_z.context())[-1]) == (24, "Z")
    assert over_z.is_equivalent(known["evil5"])
    with pytest.raises(vcsn.Error, match="the word aaaa has the weight 1/2"):
        vcsn.Q.expression("<8>(<1/2>a)*").standard().to_integers()


def words_of(system, count):
    """The words of the first integers, by listing all words in radix order."""
    base = 3 if system in ("3", "pell") else 2
    forbidden = {"fib": ["11"], "trib": ["111"], "nara": ["11", "101"], "pell": ["21", "22", "2."]}.get(system, [])
    texts = ("".join(word) for size in itertools.count() for word in itertools.product("012"[:base], repeat=size))
    valid = (text for text in texts if text[:1] != "0" and not any(part in text + "." for part in forbidden))
    return list(itertools.islice(valid, count))


SYSTEMS = ["msd_2", "lsd_2", "msd_3", "lsd_3", "msd_fib", "lsd_fib", "msd_pell", "lsd_pell", "msd_trib", "msd_nara"]


def drawn_sequence(name, dice, weightset="q"):
    """An automaton that need not ignore padding, and its first values by plain products."""
    digits = "012" if name[4:] in ("3", "pell") else "01"
    samples = [0, 1, 1, -1, 2, Fraction(1, 2) if weightset == "q" else 3]
    initial, final, *matrices = (np.array(dice.choices(samples, k=size), object) for size in (3, 3, *[9] * len(digits)))
    matrices = {digit: matrix.reshape(3, 3) for digit, matrix in zip(digits, matrices, strict=True)}
    values = []
    for word in words_of(name[4:], 130):
        vector = initial
        for digit in word[:: -1 if name.startswith("lsd") else 1]:
            vector = vector @ matrices[digit]
        values.append(vector @ final)
    f = vcsn.context(f"lal({digits}), {weightset}").from_matrices(initial, matrices, final)
    return f.with_numeration(name), values


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("weightset", ["z", "q"])
def test_each_method_against_brute_force(name, weightset):
    dice = random.Random(name)
    (f, values), (g, others) = (drawn_sequence(name, dice, weightset) for _ in range(2))
    assert f.sequence(130) == f.sequence(600)[:130] == [f.at(n) for n in range(130)] == values
    padded = f.padded()
    assert (padded.ignores_padding(), padded.sequence(130)) == (True, values)
    assert f.ignores_padding() == f.is_equivalent(padded)
    results = [padded, f.partial_sums(), f.canonical()]
    assert results[1].sequence(130) == [sum(values[:n]) for n in range(130)]
    if name[4:].isdigit():
        for a, b in ((3, 1), (1, -2), (2, 50), (-2, 31), (0, 7)):
            results.append(f.subsequence(a, b))
            assert results[-1].sequence(40) == [values[a * n + b] if a * n + b >= 0 else 0 for n in range(40)]
        assert f.convolve(g).sequence(60) == [sum(values[i] * others[n - i] for i in range(n + 1)) for n in range(60)]
        relations = f.recurrences()
        results.append(f.context().from_recurrence(str(relations), relations.values))
        assert results[-1].is_equivalent(padded)
    else:
        with pytest.raises(vcsn.MissingStructureError, match="adder"):
            f.subsequence(2, 1)
    assert {result.numeration() for result in results} == {name}


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_guess_in_each_system(name):
    guess = vcsn.Z.from_sequence(range(600), numeration=name)
    assert (guess.numeration(), guess.at(10**30)) == (name, 10**30)
    ones = guess.context().expression("[^]*").automaton()
    assert ones.partial_sums().sequence(1000) == list(range(1000))


def test_a_guess_uses_the_least_words():
    assert vcsn.Q.from_sequence([n % 11 for n in range(1024)]).sequence(3000) == [n % 11 for n in range(3000)]


def test_partitions_into_distinct_fibonacci_numbers():
    ways = [1] + [0] * 999
    for part in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 987):
        ways = [ways[n] + (ways[n - part] if n >= part else 0) for n in range(1000)]
    guess = vcsn.Z.from_sequence(ways[:500], numeration="msd_fib")
    assert guess.sequence(1000) == ways
    assert ways[:14] == numbers("1 1 1 2 1 2 2 1 3 2 2 3 1 3")


def test_a_system_of_ones_own_is_kept():
    valid = vcsn.B.regex("1*2*").automaton()
    f = vcsn.Z.expression("(1+2)*2(1+2)*").standard().with_numeration(valid)
    expected = [twos for length in range(40) for twos in range(length + 1)]
    for kept in (f, pickle.loads(pickle.dumps(f)), vcsn.automaton(str(f)), f.transpose(), (f + f).lweight(1) - f):
        assert kept.sequence(len(expected)) == expected
    assert f.partial_sums().sequence(30) == [sum(expected[:n]) for n in range(30)]
    assert pickle.loads(pickle.dumps(f.numeration())) == f.numeration()
    with pytest.raises(vcsn.MissingStructureError, match="valid words of msd_tri"):
        f.with_numeration("msd_tri").at(3)


def test_other_integers():
    assert vcsn.numeration("msd_neg_2").digits(-5) == [1, 1, 1, 1]
    less = vcsn.automaton("msd_2 msd_2\n" + LESS)
    assert (less.at(3, 2**70), less.transpose().at(2**70, 3)) == (True, False)
    with pytest.raises(vcsn.Error, match="negative"):
        less.at(-1, 2)


@pytest.fixture
def least_first():
    return vcsn.automaton("msd_2 msd_2\n" + LESS).transpose().count(1)


def test_conversions_and_files_keep_the_system(least_first):
    f = least_first.reduce()
    copies = [
        f.automaton(vcsn.Q),
        f.to_integers(),
        f.map_weights(int, "z"),
        f.expression().expression(vcsn.Q).automaton(),
    ]
    copies += [vcsn.automaton(f.format(name)) for name in ("json", "maple", "daut", "dot")]
    copies += [vcsn.Q.expression("\\z").automaton() + f, f.context().from_sequence(range(64))]
    for copy in copies:
        assert (copy.numeration(), copy.sequence(8)) == ("lsd_2", list(range(8)))
    with pytest.warns(vcsn.Warning, match="does not hold the numeration system lsd_2"):
        f.map_weights(bool, "b").format("att")


def test_mixing_systems_warns_and_leaves_none(least_first):
    most_first = least_first.transpose()
    for mix in (lambda: most_first - least_first, lambda: most_first & least_first):
        with pytest.warns(vcsn.Warning, match="lsd_2 and msd_2"):
            assert mix().numeration() is None


def test_padding_that_kills_the_start_is_refused():
    with pytest.raises(vcsn.Error, match="no digit 0"):
        vcsn.automaton("{-1, 1} msd_2\n0 1\n* * -> 0").count(0)
    padded = vcsn.Z.from_matrices([1], {"0": [[2]], "1": [[3]]}, [1]).padded()
    assert (padded.state_number(), padded.sequence(10)) == (2, numbers("1 3 6 9 12 18 18 27 24 36"))


@pytest.mark.parametrize("name", ["msd_fib", "lsd_fib"])
def test_a_word_for_walnut_has_the_valid_words_and_no_other(name):
    values = [int(word.endswith("1")) * 2 for word in words_of("fib", 200)]
    text = vcsn.Z.from_sequence(values, numeration=name).dfao().format("walnut")
    read = vcsn.automaton(text)
    paths = read.context().from_transitions(read.transitions(), [0], range(read.state_number()))
    assert (text.split()[0], read.sequence(200)) == (name, values)
    for word in map("".join, itertools.product("01", repeat=6)):
        assert (word in paths) == ("11" not in word)


@pytest.mark.parametrize(
    "text",
    [
        "# M_n\nv = matrix(ZZ, 1, 2, [1,0])\nM_n_0 = matrix(ZZ, 2, 2, [[1,0],\n[0,2]])\n"
        "M_n_1 = matrix(ZZ, 2, 2, [1,1,0,2])\nw = matrix(ZZ, 2, 1, [0,1])\n"
        "for _ in range(v.ncols()):\n    v = v * M_n_0",
        "% M_n\nv = [1 0];\nM_n_0 = [1 0;\n0 2];\nM_n_1 = [1, 1\n 0, 2];\nw = [0; 1];\n"
        "for i = 1:size(v, 2), v = v * M_n_0; end",
        "(* M_n\n *)\nv = {{1,0}};\nM_n_0 = {{1,0},{0,2}};\nM_n_1 = {{1,1},{0,2}};\nw = {{0},{1}};\n"
        "Do[v = v . M_n_0, {i, 1, Dimensions[v][[2]]}];",
    ],
    ids=["sage", "matlab", "mathematica"],
)
def test_the_other_matrix_files_of_walnut(text):
    assert vcsn.automaton(text).sequence(8) == list(range(8))
    assert vcsn.automaton(text, numeration="msd_fib").sequence(5) == [0, 1, 2, 4, 5]
    for spoilt in (text.replace("0,2]", "2]").replace("0 2]", "2]").replace("0,2}", "2}"), text + "\nv = 3"):
        with pytest.raises(vcsn.Error, match="line"):
            vcsn.automaton(spoilt)


@pytest.mark.parametrize("header", ["{0, 1}", "msd_2"])
def test_a_transducer_of_walnut(header):
    delay = vcsn.automaton(header + "\n\n0\n0 -> 0 / 0\n1 -> 1 / 0\n\n1\n0 -> 0 / 1\n1 -> 1 / 1\n")
    assert ["".join(word) for word, _ in delay.transduce("1101")] == ["0110"]


class Parts:
    """As in SageMath, where the numerator and the denominator are methods."""

    def __init__(self, value):
        self.numerator, self.denominator = (lambda: value.numerator), (lambda: value.denominator)

    def __float__(self):
        return self.numerator() / self.denominator()


@pytest.mark.parametrize("library", ["sage", "sympy", "gmpy2", "flint", "mpmath", "numpy"])
def test_numbers_of_other_libraries_are_exact(library):
    value = Fraction(2**53 + 1, 4)
    module = None if library == "sage" else pytest.importorskip(library)
    if library == "numpy" and np.finfo(np.longdouble).nmant < 60:
        pytest.skip("a long double is a double here")
    number = {
        "sage": lambda: Parts(value),
        "sympy": lambda: module.Float(2**53 + 1, 30) / 4,
        "gmpy2": lambda: module.mpq(2**53 + 1, 4),
        "flint": lambda: module.fmpq(2**53 + 1, 4),
        "mpmath": lambda: module.fdiv(2**53 + 1, 4, prec=100),
        "numpy": lambda: (np.longdouble(2**53) + 1) / 4,
    }[library]()
    matrix = {"sympy": "Matrix", "flint": "fmpq_mat", "numpy": "array"}.get(library)
    rows = getattr(module, matrix)([[number]]) if matrix else [[number]]
    assert vcsn.Q.weight(number).value() == vcsn.Q.from_matrices([1], {"a": rows}, [1])("a").value() == value


def test_a_number_that_is_only_a_double_does_not_become_exact():
    class Root:
        def __float__(self):
            return 2.0**53

    with pytest.raises(vcsn.Error, match="pass through a double"):
        vcsn.Z.weight(Root())
    assert vcsn.R.weight(Root()) == 2.0**53


@pytest.mark.parametrize("name", ["msd_11", "lsd_16"])
def test_a_base_with_digits_of_two_figures(name):
    f = vcsn.Q.from_sequence([n * n for n in range(5000)], numeration=name)
    assert (f.at(10**9), f.subsequence(3, 1).at(100), f.partial_sums().at(101)) == (10**18, 301**2, 338_350)
    relations = f.recurrences()
    assert vcsn.Z.from_recurrence(str(relations), relations.values).sequence(600) == f.sequence(600)


def test_only_the_words_of_numbers_make_a_sequence_unbounded():
    assert vcsn.Z.expression("0*0(0+1)*").standard().with_numeration("msd_2").is_bounded()
    assert vcsn.Z.expression("(0+1)*11(0+1)*").standard().with_numeration("msd_fib").is_bounded()
