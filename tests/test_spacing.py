"""Whether blanks set the letters of a tape apart: stated, found in rows, or guessed with a warning."""

import pickle
import random
import re

import pytest

import vcsn
from test_grammars import pairs

LEXICON = [("cat", ["K", "AE1", "T"]), ("AA", ["AA"]), ("AAH", ["AA", "HH"])]


def test_stated_words_are_split_and_joined_as_python_does():
    for seed in range(200):
        dice = random.Random(seed)
        vocabulary = dice.sample(["a", "b", "ab", "B", "AB", "1", "10", "<x>", "tʃ", "-", "a-b", "\\e2"], 4)
        table = {
            "".join(dice.choices("ab <>", k=dice.randrange(4))): " ".join(dice.choices(vocabulary, k=dice.randrange(4)))
            for _ in range(6)
        }
        context = pairs().with_spacing("characters", "words")
        rows = list(table.items())
        grammar = context.trie(rows[:3]) + context.trie(rows[3:]) if rows[3:] else context.trie(rows)
        for copy in (grammar, grammar.optimize(), pickle.loads(pickle.dumps(grammar))):
            assert copy.apply_many(table) == list(table.values())
            for output in table.values():
                inputs = {text for text, _ in copy.invert().apply(output, 9)}
                assert inputs == {text for text in table if table[text] == output}


def test_rules_on_stated_words_name_new_ones():
    words = pairs().with_spacing("words")
    lexicon = pairs().with_spacing("characters", "words").trie([("water", "W AO1 T ER0"), ("at", "a t")])
    flap = words.trie([("T", "DX")]).rewrite("AO1|AA1", "ER0")
    assert (flap.apply("W AO1 T ER0 AO1 TER0"), (lexicon @ flap).apply("water")) == (
        "W AO1 DX ER0 AO1 TER0",
        "W AO1 DX ER0",
    )
    assert (lexicon @ words.trie([("a t", "@ d")]).rewrite()).apply("at") == "@ d"
    assert words.trie([("a", "x"), ("b", "y"), ("a b", "z")]).apply_many(["ab", "a  b"]) == [None, "z"]
    assert list(vcsn.B.with_spacing("words").trie(["to be", "a b"]).words()) == ["a b", "to be"]


def test_a_sum_of_words_and_of_characters_warns():
    for context in (pairs(), pairs().with_spacing("characters", "words")):
        lexicon, numbers = context.trie(LEXICON), pairs().trie([("7", "seven")])
        for join in (lexicon.add, lexicon.multiply, lambda other, first=lexicon: pairs().sum([first, other])):
            with pytest.warns(vcsn.Warning, match="blanks between all their letters"):
                join(numbers)
    assert (lexicon + numbers.with_spacing("characters", "words")).apply("7") == "s e v e n"
    with pytest.warns(vcsn.Warning, match="some rows list words"):
        pairs().trie([*LEXICON, ("dog", "D AO1 G")])


def test_a_context_does_not_pass_the_spacing_of_one_table_to_the_next():
    context = pairs()
    context.trie(LEXICON)
    assert context.sum([context.trie([("7", "seven")]), context.trie([("8", "eight")])]).apply("7") == "seven"
    assert context.trie(LEXICON).apply_many(["AA", "AAH"]) == ["AA", "AA HH"]


def test_a_tag_is_one_letter_in_all_the_rows_of_a_table():
    table = pairs().trie([("a<pl>", "as"), (["b", "<pl>"], "bs")])
    assert table.apply_many(["a<pl>", "b<pl>"]) == ["as", "bs"]


@pytest.mark.parametrize("tag", ["<pl>", "+Pl", "[N]"])
def test_a_tag_that_was_cut_into_characters_warns_where_it_meets_the_letter(tag):
    in_characters, with_tag = pairs().trie([("cats", "cat" + tag)]), pairs().trie([("dogs", [*"dog", tag])])
    assert (in_characters @ in_characters.invert()).apply("cats") == "cats"
    for copy in (in_characters, pickle.loads(pickle.dumps(in_characters.optimize()))):
        with pytest.warns(vcsn.Warning, match="one letter to one operand"):
            copy @ with_tag.invert()
        with pytest.warns(vcsn.Warning, match="one letter to one operand"):
            with_tag + copy


def test_a_format_that_would_lose_the_spacing_warns():
    table = pairs().with_spacing("characters", "words").trie([("cat", "k a t")])
    for format in ("att", "att,hfst", "openfst"):
        with pytest.warns(vcsn.Warning, match="tape 1 holds words"):
            table.format(format)
    assert vcsn.automaton(pairs().trie(LEXICON).format("openfst")).apply("cat") == "K AE1 T"


def test_bad_spacings():
    with pytest.raises(vcsn.Error, match="characters, words"):
        pairs().with_spacing("blanks")
    with pytest.raises(vcsn.Error, match="each of 2 tapes"):
        pairs().with_spacing("words", "words", "words")


def test_daut_and_dot_keep_a_spacing_that_the_letters_do_not_show():
    table = pairs().with_spacing("characters", "words").trie([("cat", "k a t")])
    for format in ("daut", "dot"):
        assert vcsn.automaton(table.format(format)).apply("cat") == "k a t"
    assert "spacing" not in pairs().trie(LEXICON).format("daut")


def test_characters_that_meet_words_warn():
    lexicon, words = pairs().trie(LEXICON), vcsn.context("lan, b").with_spacing("words")
    flap = pairs().with_spacing("words").trie([("T", "DX")])
    for mix in [
        lambda: lexicon @ pairs().trie([("T", "DX")]).rewrite(),
        lambda: lexicon.context().trie([("AE1", "EH1")]).rewrite(),
        lambda: words.trie(["the cat"]) & vcsn.context("lan, b").trie(["the cat"]),
        lambda: flap.rewrite(vcsn.B.regex("S|SH")),
        lambda: flap.rewrite("[AH0IH0]"),
        lambda: flap.rewrite(vcsn.B.trie(["AA1", "AO1"])),
    ]:
        with pytest.warns(vcsn.Warning, match="words or phones"):
            mix()
    with pytest.raises(vcsn.MissingStructureError, match="holds words"):
        words.regex("AA1|AO1")


def test_a_close_guess_warns_and_an_unknown_word_is_not_cut():
    with pytest.warns(vcsn.Warning, match="with_spacing"):
        vcsn.automaton("0\t1\tc\tc\n1\t2\tch\tsh\n2\n").apply_many(["cch"])
    assert vcsn.automaton("0 0 the\n0 0 cat\n0\n").apply_many(["thecat", "the cat"]) == [None, "the cat"]


@pytest.mark.parametrize("word", ["don't", "well-known", "Mr.", "</s>", "a:", "t͡ʃ", "नमस्ते", "K", "+Pl"])
def test_any_word_is_one_letter_of_a_context(word):
    rule = pairs().with_spacing("words").trie([("xx", "yy")]).rewrite(f"^({re.escape(word)}|[PT])\\s+(and )?")
    texts = [f"{word} xx", f"{word} and xx", "T xx", f"{word}s xx", f"a {word} xx"]
    assert [output.endswith("yy") for output in rule.apply_many(texts)] == [True, True, True, False, False]


@pytest.mark.parametrize(
    "pattern",
    ["AO.", "[aeiou].*", "cats?", "(?i)mr", "(AA|AO)(H1|H2)", r"ER\d", "(a )?b.?", "[S SH]", r"^\S+ ", "[AH0|IH0]"],
)
def test_a_context_cannot_look_inside_a_word(pattern):
    with pytest.raises(vcsn.Error, match="this rule"):
        pairs().with_spacing("words").trie([("T", "DX")]).rewrite(pattern)


def test_a_word_that_starts_like_a_weight_is_explained():
    with pytest.raises(vcsn.Error, match="format='words'"):
        vcsn.B.trie(["<s> the cat"])


@pytest.mark.parametrize("pattern", [r"\+(N|V)", r"\+[NV]", r"\+N\+P(l|x)", r"\[(A|B)\]", r"\+\w+"])
def test_a_context_that_factors_a_tag_warns(pattern):
    context = pairs().trie([("cats", [*"cat", "+N", "+Pl"]), ("eat", [*"eat", "+V", "[A]"])]).context()
    change = context.trie([("t", "T")])
    assert change.rewrite(right=r"\+N(\+Pl)?|\+V").apply("cat+N eat+V") == "caT+N eaT+V"
    with pytest.warns(vcsn.Warning, match=r"no part of a tag|beyond ASCII") as caught:
        change.rewrite(right=pattern)
    assert any("no part of a tag" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("extension", ["json", "daut", "dot", "att", "efsm", "fst"])
def test_a_blank_among_characters_is_never_skipped(tmp_path, extension):
    pairs("b").trie([("ab", "ab"), (["+N"], "x")]).save(tmp_path / f"t.{extension}")
    back = vcsn.automaton(tmp_path / f"t.{extension}")
    assert back.apply_many(["ab", "a b", " ab", "+N", "+N "]) == ["ab", None, None, "x", None]


@pytest.mark.parametrize("formats", [("att", "fst"), ("att", "json", "fst"), ("att", "att", "fst"), ("efsm", "fst")])
def test_a_lexicon_keeps_the_spacing_of_each_tape_through_several_formats(tmp_path, formats):
    current = pairs("b").with_spacing("words", "characters").trie([("K AE1 T", "cat")])
    for step, extension in enumerate(formats):
        current.save(tmp_path / f"{step}.{extension}")
        current = vcsn.automaton(tmp_path / f"{step}.{extension}")
    assert (current.apply("K AE1 T"), current.invert().apply("cat")) == ("cat", "K AE1 T")
    assert not list(tmp_path.glob("*.osyms"))


def test_a_blank_that_may_set_letters_apart_is_explained():
    digraphs = vcsn.automaton("0 1 c x\n1 2 ch y\n2 3 h z\n3\n")
    with pytest.raises(vcsn.Error, match="with_spacing"):
        digraphs.apply("c ch h")
    assert digraphs.with_spacing("words", "characters").apply("c ch h") == "xyz"
