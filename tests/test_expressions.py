import random
from fractions import Fraction

import pytest

import oracles
import vcsn
from oracles import B, H, Q, Z, random_expression, series_of

IDENTITIES = ["none", "trivial", "associative", "linear", "distributive"]
EXTENDED = ("+", "", "*", "<", "&", ":", "&:", "{T}")


def draws(ring, count, depth=3, **options):
    dice = random.Random(ring.name)
    return [random_expression(ring, dice, depth, **options) for _ in range(count)]


@pytest.mark.parametrize("identities", IDENTITIES)
@pytest.mark.parametrize("ring", [B, Z, Q, H, oracles.F7, oracles.ZMIN], ids=repr)
def test_every_construction_has_the_series(ring, identities):
    for text, series in draws(ring, 30, depth=4):
        e = ring.context().expression(text, identities)
        automata = [e.standard(), e.automaton(), e.thompson(), e.thompson().proper("forward"), e.standard().minimize()]
        automata += [e.derived_term("derivation"), e.derived_term(breaking=True), e.expand().standard()]
        automata += [ring.context().expression(str(e), identities).standard(), e.standard().expression().automaton()]
        automata += [ring.context("law").expression(text, identities).automaton()]
        if ring.negate:
            automata.append(e.standard().reduce())
        for automaton in automata:
            assert series_of(ring, automaton) == series, text
        assert oracles.value(ring, e.constant_term()) == series[""]
        assert series_of(ring, e.transpose().standard()) == oracles.mirror(series)


@pytest.mark.parametrize("identities", IDENTITIES)
@pytest.mark.parametrize(
    ("ring", "operators"), [(B, (*EXTENDED, "{c}")), (Z, EXTENDED), (oracles.ZMIN, EXTENDED)], ids=["b", "z", "zmin"]
)
def test_extended_operators(ring, operators, identities):
    for text, series in draws(ring, 40, operators=operators):
        for kind in ("lal", "law"):
            e = ring.context(kind).expression(text, identities)
            again = ring.context(kind).expression(str(e), identities)
            for automaton in (e.automaton(), e.standard(), e.derived_term("derivation"), again.automaton()):
                assert series_of(ring, automaton) == series, text


@pytest.mark.parametrize("ring", [Z, H], ids=repr)
def test_derivatives_and_splits_by_their_definition(ring):
    def series_of_terms(terms):
        total = ring.context().expression("\\z")
        return series_of(ring, total.add(*(weight * term for term, weight in terms)).standard(), 2)

    for text, series in draws(ring, 40):
        e = ring.context().expression(text)
        assert series_of_terms(e.split()) == {word: series[word] for word in oracles.words(2)}
        for prefix in ("a", "ba"):
            for breaking in (False, True):
                assert series_of_terms(e.derivation(prefix, breaking)) == {
                    word: series[prefix + word] for word in oracles.words(2)
                }
        assert series_of_terms(e.expansion().derivatives().get("a", [])) == {
            word: series["a" + word] for word in oracles.words(2)
        }


def test_deterministic_derived_terms_and_star_normal_form():
    for text, _ in draws(B, 60):
        e = B.context().expression(f"({text})*")
        normal, deterministic = e.star_normal_form(), e.derived_term(deterministic=True)
        assert deterministic.is_deterministic()
        assert series_of(B, deterministic) == series_of(B, e.standard()) == series_of(B, normal.standard())
        # Over Z, only what lacks the empty word has a star.
        assert normal.expression(vcsn.Z, "trivial").is_valid()


def test_a_star_with_a_constant_term_over_quaternions():
    c = H.context()
    e, star = c.expression("(<1/2i>\\e+<j>a)*"), 1 / c.weight("1-1/2i")
    for automaton in (e.standard(), e.automaton(), e.thompson(), c.expression("<1/2i>\\e+<j>a").standard().star()):
        assert automaton("aa") == star * c.weight("j") * star * c.weight("j") * star


def test_operators_match_the_syntax():
    c = vcsn.context("lal(abc), q")
    e, f = c.expression("a*"), c.expression("ab+c")
    built = [e + f, e * f, e & f, e % f, ~e, f**2, f ** (1, 2), f**-1, 2 * f, f * Fraction(1, 2), e - f, e.shuffle(f)]
    texts = [
        "a*+ab+c",
        "a*(ab+c)",
        "a*&(ab+c)",
        "a*%(ab+c)",
        "a*{c}",
        "(ab+c){2}",
        "(ab+c){1,2}",
        "(ab+c)*",
        "<2>(ab+c)",
    ]
    assert built == [c.expression(text) for text in [*texts, "<1/2>(ab+c)", "a*+<-1>(ab+c)", "a*:(ab+c)"]]


def test_operands_are_joined():
    e = vcsn.context("lal(a), b").expression("a") + vcsn.context("lal(b), z").expression("<2>b")
    assert str(e.context()) == "{ab} -> Z"
    assert str((Fraction(1, 2) * e).context()) == "{ab} -> Q"
    with pytest.raises(vcsn.Error, match="no common extension"):
        e + vcsn.context("lal, zmin").expression("a")


def test_polynomials_and_expansions_have_arithmetic():
    c = H.context()
    p = c.polynomial("<i>a + b")
    assert p * c.polynomial("<j>b") == c.polynomial("<k>ab + <j>bb")
    assert (c.weight("j") * p, p * c.weight("j")) == (c.polynomial("<-k>a + <j>b"), c.polynomial("<k>a + <j>b"))
    assert (str(p - p), str(p & p), p**2) == ("\\z", "<-1>a + b", p * p)
    e, f = (vcsn.context("lal(ab), z").expression(text) for text in ("a*b", "<2>ab+\\e"))
    assert e.expansion() + f.expansion() == (e + f).expansion()
    assert e.expansion() & f.expansion() == (e & f).expansion()
    assert ~e.expansion() == (~e).expansion()
    assert str(vcsn.Z.polynomial("a") + vcsn.Q.polynomial("<1/2>a + b")) == "<3/2>a + b"


def test_classes_tuples_and_named_letters():
    c = vcsn.context("lal(a-z), b")
    assert [str(c.expression(text)) for text in ("[a-e]", "[^x]", "[a-z]*", "[ab]")] == ["[a-e]", "[^x]", "[^]*", "a+b"]
    pairs = vcsn.context("lat<lal_char(01), lal_char(01)>, z").expression("(<2>0|1)* 10|11").standard()
    assert (pairs("0010|1111"), pairs([(1, 1), (0, 1)]), pairs("")) == (4, 1, 0)
    named = vcsn.context("lal<string(go, stop, -1)>, z").expression("'go'*<3>'stop''-1'")
    assert (str(named), named.standard()("go go stop -1")) == ("<3>('go'*'stop''-1')", 3)


def test_an_open_context_grows_and_the_shared_ones_do_not():
    c = vcsn.context("lal_char, b")
    automaton = c.expression("ba").standard()
    assert (c.format("sname"), automaton("z")) == ("letterset<char_letters(ab)>, b", 0)
    vcsn.B.expression("x")
    assert vcsn.B.letters() == vcsn.b.letters() == []


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: vcsn.Z.expression("a+\n(b"), "line 2, column 3: expected ')', found the end\n  (b\n    ^"),
        (lambda: vcsn.Z.expression("a<1/2>"), "line 1, column 3: invalid weight '1/2' in z"),
        (lambda: vcsn.context("lal(ab), b").expression("abc"), "column 3: the letter 'c' is not in the alphabet {ab}"),
        (lambda: vcsn.Z.expression("(<2>\\e)*").standard(), "the star of 2 has no value in z"),
        (lambda: vcsn.context("lal(ab), k"), "column 10: unknown weightset 'k': expected one of b, z, q"),
        (lambda: vcsn.context("lal, fp(15)"), "needs a prime"),
        (lambda: H.context().expression("<i>a & <j>a"), "weights that commute"),
        (lambda: vcsn.B.expression(3), "must be of type str"),
    ],
)
def test_errors_name_the_place_and_the_cause(make, message):
    with pytest.raises(vcsn.Error) as raised:
        make()
    assert message in str(raised.value)
