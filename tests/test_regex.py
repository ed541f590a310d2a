"""Patterns, beside Python's `re`."""

import functools
import pickle
import random
import re
import warnings

import pytest

import vcsn
from oracles import words

ATOMS = ["a", "b", "1", " ", ".", r"\d", r"\w", r"\s", r"\W", "[ab]", "[^a]", "[0-9a]", r"\.", "(?i:A)", ""]
ASSERTIONS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", "(?m:^)", "(?m:$)", r"(?a:\b)"]
SUFFIXES = ["", "", "*", "+", "?", "*?", "+?", "{2}", "{1,2}", "{,2}", "{2,}"]
TOKENS = [
    *r"ab1 .{}[]^$-,|()*+?#\\",
    "\n",
    "(?:",
    "(?#",
    "(?x:",
    "(?s:",
    "[^",
    "{1",
    "{,",
    "2}",
    r"\141",
    r"\x61",
    r"\b",
]


def pattern(dice, depth, atoms):
    if depth == 0:
        return dice.choice(atoms)
    parts = dice.choice(["", "|"]).join(pattern(dice, dice.randrange(depth), atoms) for _ in range(dice.randint(1, 3)))
    return f"({dice.choice(['', '?:', f'?P<g{dice.getrandbits(40)}>'])}{parts}){dice.choice(SUFFIXES)}"


def over(letters, weightset="b"):
    return vcsn.context("lal(" + "".join(f"\\u{{{ord(letter):x}}}" for letter in letters) + f"), {weightset}")


def agrees(context, text, texts):
    found = context.regex(text).automaton().evaluate_many([list(word) for word in texts])
    return list(map(bool, found)) == [bool(re.fullmatch(text, word)) for word in texts]


@pytest.mark.parametrize("atoms", [ATOMS, ATOMS + ASSERTIONS], ids=["plain", "assertions"])
def test_patterns_agree_with_re(atoms):
    context, texts = over("ab1 .\né"), words(3, "ab1 .\né")
    for seed in range(300):
        text = pattern(random.Random(seed), 3, atoms)
        assert agrees(context, text, texts), text


@pytest.mark.filterwarnings("ignore")
def test_strings_of_tokens_agree_with_re():
    letters = "ab1 {}[]-,#\n\\"
    context, texts, valid = over(letters), words(2, letters), 0
    for seed in range(4000):
        dice = random.Random(seed)
        text = dice.choice(["", "", "(?x)", "(?i)"]) + "".join(dice.choices(TOKENS, k=dice.randint(1, 6)))
        try:
            re.compile(text)
        except re.error:
            with pytest.raises(vcsn.Error, match="invalid"):
                context.regex(text)
            continue
        try:
            assert agrees(context, text, [*texts, *([text] if set(text) <= set(letters) else [])]), text
            valid += 1
        except vcsn.Error as error:
            assert re.search(r"[*+?}]\+", text) and "possessive" in str(error)  # noqa: PT017, PT018
    assert valid > 1000


@pytest.mark.parametrize(
    ("pattern", "text"), [(r"\w+", "café"), (r"\d+", "4\u0663"), (r"a\sb", "a\xa0b"), ("(?i)s", "\u017f")]
)
@pytest.mark.filterwarnings("ignore:a blank is read as a letter")
def test_an_open_alphabet_warns_of_a_letter_that_only_re_matches(pattern, text):
    assert re.fullmatch(pattern, text)
    automaton = vcsn.B.regex(pattern).automaton()
    for language in (automaton, automaton.determinize().minimize(), pickle.loads(pickle.dumps(automaton))):
        # So many words give it a table of successors.
        language.evaluate_many(["a"] * 100)
        for ask in (
            language.__contains__,
            language.evaluate,
            lambda text, language=language: language.partial_identity().apply_many([text]),
            lambda text, language=language: language & vcsn.B.trie([text], "words"),
        ):
            with pytest.warns(vcsn.Warning, match="may be in re"):
                ask(text)


@pytest.mark.filterwarnings("error::vcsn.Warning")
def test_a_letter_that_re_does_not_match_either_gives_no_warning():
    context = vcsn.B
    assert "4€" not in context.regex(r"\w+").automaton()
    assert "é" not in context.regex(r"\d+").automaton()
    assert "é" not in context.regex(r"(?a)\w+").automaton()
    assert "é" not in context.regex("[a-z]+").automaton()


def test_an_open_alphabet_takes_what_is_named():
    for text, word in [
        ("[--9]", "5"),
        ("[]-a]", "_"),
        ("(?i)é", "É"),
        ("(?i)\u0130", "i"),
        ("(?i)\u0131", "i"),
        ("(?i)\u017f", "s"),
        ("(?i)\u01c5", "\u01c6"),
        ("(?i)\u03d1", "\u03f4"),
        (r"[α-ω]\N{DEGREE SIGN}", "λ°"),
        (r"\s", "\x1c"),
    ]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            assert list(word) in vcsn.B.regex(text).automaton()


def drawn_with_count(dice, depth):
    """A pattern, and a function that counts its matches of a word."""
    if depth == 0:
        text = dice.choice(["a", "b", "[ab]", ""])
        return text, lambda word: int(bool(re.fullmatch(text, word)))
    (left, first), (right, second) = (drawn_with_count(dice, dice.randrange(depth)) for _ in range(2))

    def product(f, g):
        return functools.cache(lambda word: sum(f(word[:i]) * g(word[i:]) for i in range(len(word) + 1)))

    def power(count):
        return functools.reduce(product, [first] * count, lambda word: int(not word))

    def star(word):
        return sum(first(word[:i]) * star(word[i:]) for i in range(1, len(word) + 1)) if word else 1

    return dice.choice(
        [
            (f"(?:{left}|{right})", lambda word: first(word) + second(word)),
            (f"{left}{right}", product(first, second)),
            (f"(?:{left})*", star),
            (f"(?:{left}){{2,}}", product(power(2), star)),
            (f"(?:{left}){{1,3}}", lambda word: sum(power(count)(word) for count in (1, 2, 3))),
        ]
    )


def test_a_word_weighs_its_number_of_matches():
    for seed in range(300):
        text, count = drawn_with_count(random.Random(seed), 4)
        assert over("ab", "z").regex(text).automaton().evaluate_many(words(3)) == list(map(count, words(3))), text
    assert over("a ", "z").regex(r"(\ba|a\b|a) ?a?").automaton().evaluate_many(["a", "aa"]) == [3, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"(a)\1", "backreference"),
        ("a(?=b)", "look-around.*position 1"),
        ("(a)?(?(1)b)", "conditional"),
        ("a*+", "possessive|multiple repeat"),
        ("(a", "missing"),
        ("a.", "alphabet is open"),
        ("(" * 5000 + ")" * 5000, "too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_refused(text, cause):
    with pytest.raises(vcsn.Error, match=cause):
        vcsn.B.regex(text)


@pytest.mark.parametrize("text", ["[a&&b]", "[[:alpha:]]"])
def test_what_other_engines_read_otherwise_warns(text):
    re.purge()
    with pytest.warns(vcsn.Warning, match="as to re"):
        vcsn.B.regex(text)


def test_an_expression_prints_as_a_regex():
    letters = "ab-]^\\. \n\0"
    context, texts = over(letters), words(2, letters) + words(4)
    for seed in range(300):
        dice = random.Random(seed)
        expression = over(dice.choice(["ab", letters])).random_expression(
            "+=2,.=2,*=0.6,\\e=0.3,\\z=0.1", 14, dice.choice(["none", "linear"]), seed=seed
        )
        printed, automaton = expression.format("regex"), expression.automaton().automaton(context)
        assert [bool(re.fullmatch(printed, text)) for text in texts] == [list(text) in automaton for text in texts]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", vcsn.Warning)
            assert context.regex(printed).automaton().is_equivalent(automaton), printed
    assert vcsn.B.regex("(ab)+[0-9]?x*").format("regex") == r"(ab)+[0-9]?x*"
    for refused in (vcsn.Z.expression("a"), vcsn.B.expression("a&b*")):
        with pytest.raises(vcsn.MissingStructureError, match="regex"):
            refused.format("regex")


@pytest.mark.parametrize(("pattern", "word"), [(r"[^\W\d_]+", "café"), (r"[^\S\n]", "\xa0"), (r"[^\D]", "٣")])
def test_a_shorthand_that_is_negated_twice_warns_beyond_ascii(pattern, word):
    assert re.fullmatch(pattern, word)
    with pytest.warns(vcsn.Warning, match="is not matched by"):
        assert list(word) not in vcsn.context("lal_char, b").regex(pattern).automaton()


def test_a_class_of_twenty_thousand_letters_comes_back_from_its_automaton():
    pattern = "[\u4e00-\u9fff]+"
    assert vcsn.B.regex(pattern).automaton().minimize().expression().format("regex") == pattern


@pytest.mark.filterwarnings("error::vcsn.Warning")
@pytest.mark.parametrize("sign", "∗ᶜᵗᵀ⁰¹²³⁹¬ε∅")
@pytest.mark.parametrize("name", ["lal, b", "lan, z", "law, b"])
def test_a_letter_that_is_a_sign_of_our_syntax_stays_a_letter_beside_an_assertion(name, sign):
    texts = words(3, f"xμ{sign}")
    for text in [rf"\bx{sign}", rf"x?^{sign}x", rf"\bμ{sign}*", rf"\b[xyz\\μ{sign}]+"]:
        automaton = vcsn.context(name).regex(text).automaton()
        assert [bool(automaton(list(word))) for word in texts] == [bool(re.fullmatch(text, word)) for word in texts]


@pytest.mark.parametrize("sign", "∗ᶜᵗᵀ⁰¹²³⁹¬ε∅")
def test_such_a_letter_is_printed_so_that_any_open_alphabet_reads_it(sign):
    printed = str(vcsn.context("lal, b").regex(f"1{sign}2").multiply(2))
    assert vcsn.context("lal, b").expression(printed).automaton()(list(f"1{sign}2" * 2))
    polynomial = vcsn.context("expressionset<lal, b>, z").polynomial(f"1\\{sign}2")
    assert str(polynomial) == f"1\\{sign}2"
