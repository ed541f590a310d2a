"""Texts in and out, rules, other letters and label numbers, beside pynini, foma and HFST."""

import importlib.util
import itertools
import os
import pickle
import random
import shutil
import struct
import subprocess
from pathlib import Path

import pytest

import vcsn
from test_other_tools import tool

LETTERS = "abcdefghijklmnopqrstuvwxyz "


def pairs(weightset="zmin", letters=None):
    tape = "lan" if letters is None else "lan(" + letters.replace(" ", r"\x20") + ")"
    return vcsn.context(f"lat<{tape}, {tape}>, {weightset}")


def outputs(transducer, text):
    return dict(transducer.apply(text, 1000))


def run(*command, text=""):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(list(map(str, command)), input=text, capture_output=True, text=True, check=True).stdout


KNOWN_RULES = [
    ("n|m", "", "[pb]", {"ltr": {"inpanban": "impamban", "nnp": "nmp"}}),
    ("a|b", "a", "", {"ltr": {"aaaa": "abab"}, "rtl": {"aaaa": "abbb"}, "sim": {"aaaa": "abbb"}}),
    ("a|b", "", "a", {"ltr": {"aaaa": "bbba"}, "rtl": {"aaaa": "baba"}, "sim": {"aaaa": "bbba"}}),
    ("a|b", "b", "", {"ltr": {"baaa": "bbbb"}, "rtl": {"baaa": "bbaa"}, "sim": {"baaa": "bbaa"}}),
    ("aa|x", "", "", {"ltr": {"aaa": "xa"}, "rtl": {"aaa": "ax"}, "sim": {"aaa": "xa"}}),
    ("a{+}|x", "", "", {"ltr": {"baab": "bxb bxxb"}}),
    ("\\e|e", "[sx]", "s$", {"ltr": {"mixs": "mixes", "mixsa": "mixsa"}}),
    ("\\e|x", "", "", {"ltr": {"ab": "xaxbx", "": "x"}}),
    ("h|\\e", "^", "", {"ltr": {"hhah": "ah"}, "sim": {"hhah": "hah"}}),
]


@pytest.mark.parametrize("letters", [LETTERS, None])
@pytest.mark.parametrize(("change", "left", "right", "answers"), KNOWN_RULES)
def test_rules_with_the_answers_of_pynini(letters, change, left, right, answers):
    for direction, cases in answers.items():
        rule = pairs("b", letters).expression(change).automaton().rewrite(left, right, direction=direction)
        assert {text: " ".join(outputs(rule, text)) for text in cases} == cases


def test_optional_and_weighted_rules():
    assert set(outputs(pairs().trie([("a", "b")]).rewrite(optional=True), "aca")) == {"aca", "acb", "bca", "bcb"}
    rule = pairs().trie([("a", "b", 1), ("a", "c", 2)]).rewrite()
    assert rule.apply("ada", 9) == [("bdb", 2), ("bdc", 3), ("cdb", 3), ("cdc", 4)]


def test_drawn_rules_agree_with_pynini():
    pynini = tool("pynini")
    sigma = pynini.union(*"abc").closure()
    texts = ["".join(word) for size in range(5) for word in itertools.product("abc", repeat=size)]
    sides = {"": "", "a": "a", "ab": "ab", "[bc]": pynini.union("b", "c"), "[^a]": pynini.union("b", "c")}
    sides |= {"ab*": "a" + pynini.closure("b"), "c?": pynini.closure("c", 0, 1)}
    for seed in range(120):
        dice = random.Random(seed)

        def word(least, dice=dice):
            return "".join(dice.choices("abc", k=dice.randint(least, 2)))

        # To pynini, a change that has both empty and other inputs depends on how its paths are laid out.
        is_insertion = dice.random() < 0.2
        rows = [("" if is_insertion else word(1), word(0), dice.randrange(3)) for _ in range(dice.randint(1, 3))]
        left, right = dice.choices(list(sides), k=2)
        starts, ends = dice.random() < 0.2, dice.random() < 0.2
        direction, mode = dice.choice(["ltr", "rtl", "sim"]), dice.choice(["obl", "obl", "opt"])
        change = pynini.union(*(pynini.cross(x, y) + pynini.accep("", weight=w) for x, y, w in rows))
        before, after = pynini.accep("[BOS]" * starts) + sides[left], sides[right] + pynini.accep("[EOS]" * ends)
        theirs = pynini.cdrewrite(change, before, after, sigma, direction, mode)
        ours = (
            pairs("zmin", dice.choice(["abc", None]))
            .trie(rows)
            .rewrite("^" * starts + left, right + "$" * ends, direction=direction, optional=mode == "opt")
        )
        for text in dice.sample(texts, 12):
            lattice = pynini.determinize((text @ theirs).project("output").rmepsilon())
            expected = {output: float(weight) for _, output, weight in lattice.paths().items()}
            assert dict(ours.apply(text, 10**5)) == expected, (seed, text)


def test_the_context_of_a_rule_finds_tags_and_words():
    rule = vcsn.context("lat<lan<string>, lan<string>>, b").trie([(["<pl>"], ["s"]), (["<n>"], ["<n>"])])
    assert rule.rewrite("<n>").apply("cat<n><pl> a<pl>") == "cat<n>s a<pl>"
    phones = vcsn.context("lat<lan<string(AH, IY, DH, OW)>, lan<string(AH, IY, DH, OW)>>, b")
    assert phones.trie([(["AH"], ["IY"])]).rewrite("^DH", "OW OW").apply("DH AH OW OW") == "DH IY OW OW"
    with pytest.raises(vcsn.Error, match="ends of the text"):
        rule.rewrite(r"\b")
    with pytest.warns(vcsn.Warning, match="beyond ASCII"):
        rule.rewrite(r"\w")


FOMA = [
    ("N -> m || _ p .o. p -> m || m _", {"kaNpat": ["kammat"], "éNp中": ["émm中"]}),
    (
        '[{un} "@P.NEG.ON@"|0] {lock} ["@D.NEG@" {er}|{able}]',
        {"locker": ["locker"], "unlockable": ["unlockable"], "unlocker": []},
    ),
]


def exported(folder, source):
    run("foma", "-e", f"regex {source};", "-e", f"write att {folder}/t.att", "-e", f"save stack {folder}/t.bin", "-s")
    return vcsn.automaton(folder / "t.att", "att,foma")


@pytest.mark.parametrize(("source", "answers"), FOMA)
def test_other_letters_and_flags(tmp_path, source, answers):
    grammar = exported(tmp_path, source)
    for copy in (grammar, pickle.loads(pickle.dumps(grammar)), vcsn.automaton(grammar.format("att,hfst"))):
        assert {text: list(outputs(copy, text)) for text in answers} == answers


def drawn_source(dice):
    def side():
        return dice.choice(["", "", "a", "b", "[a|c]", "?", "\\a", ".#.", "b c"])

    def rule():
        old, new = dice.choice(["a", "b", "[a b]", "[a|c]", "?", "\\b"]), dice.choice(["0", "c", "[b b]", '"<x>"'])
        return f"[{old} {dice.choice(['->', '(->)', '@->'])} {new} || {side()} _ {side()}]"

    return [rule() for _ in range(2)]


def looked_up(listing):
    """The outputs in each block that flookup or hfst-lookup prints."""
    blocks = [[line.split("\t") for line in block.split("\n") if line] for block in listing.split("\n\n")[:-1]]
    return [{row[1] for row in block if not row[1].endswith("+?")} for block in blocks]


def test_drawn_rules_agree_with_the_lookup_of_foma(tmp_path):
    texts = ["".join(word) for size in range(1, 4) for word in itertools.product("abcé", repeat=size)]
    for seed in range(25):
        sources = drawn_source(random.Random(seed))
        # Composed here, so that the two alphabets are joined by us.
        first, second = (exported(tmp_path, source) for source in sources)
        whole = exported(tmp_path, " .o. ".join(sources))
        expected = looked_up(run("flookup", "-i", tmp_path / "t.bin", text="\n".join(texts) + "\n"))
        for grammar in (whole, first @ second, (first @ second).optimize()):
            assert [set(outputs(grammar, text)) for text in texts] == expected, sources


def test_drawn_rules_agree_with_the_lookup_of_hfst(tmp_path):
    texts = ["".join(word) for size in range(1, 4) for word in itertools.product("abcé", repeat=size)]
    for seed in range(8):
        source = " .o. ".join(drawn_source(random.Random(seed)))
        run("hfst-regexp2fst", "-o", tmp_path / "t.hfst", text=source + "\n")
        grammar = vcsn.automaton(run("hfst-fst2txt", tmp_path / "t.hfst"), "att,hfst")
        expected = looked_up(run("hfst-lookup", "-q", tmp_path / "t.hfst", text="\n".join(texts) + "\n"))
        assert [set(outputs(grammar, text)) for text in texts] == expected, source
    with pytest.raises(vcsn.Error, match="hfst-fst2txt"):
        vcsn.automaton(tmp_path / "t.hfst")


COPIES_OTHERS = "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t0\ta\tb\n0\t0\tb\tb\n0\n"


def test_what_cannot_honour_other_letters_refuses():
    language = vcsn.automaton(COPIES_OTHERS).project(0)
    for ask in (
        language.words,
        language.automaton(language.context().join(vcsn.Z)).weight_series,
        lambda: language.format("fado"),
    ):
        with pytest.raises(vcsn.MissingStructureError, match="other letter"):
            ask()


def test_texts_are_literal():
    texts = ['a \\"b\\"', "C:\\new\\table", "a|b", " ", "ε", "\\e"]
    table = pairs().trie([(text, text.upper()) for text in texts])
    assert table.apply_many([*texts, "a"]) == [*map(str.upper, texts), None]
    assert sorted(table.project(0).words()) == sorted(texts)
    with pytest.raises(vcsn.Error, match="3 characters can be read"):
        table.apply("C:\\old")
    with pytest.raises(vcsn.Error, match="text 2 must be"):
        table.apply_many(["a", 3])


def test_older_calls_warn_of_a_literal_reading():
    copy = pairs("b").from_transitions([(0, (x, x), 0) for x in 'abn" \\\n'], [0], [0])
    with pytest.warns(vcsn.Warning, match=r"apply\(\)"):
        assert [list(word) for word, _ in copy.transduce("a\\n")] == [["a", "\n"]]
    generator = vcsn.context("lat<lan<string>, lan<string>>, b").trie([([*"a b", "<pl>"], [*"a bs"])])
    assert ["".join(word) for word, _ in generator.transduce("a b<pl>")] == ["a bs"]


def test_words_go_on_without_end():
    endless = vcsn.B.regex("[ab]*").automaton().words()
    expected = ("".join(word) for size in itertools.count() for word in itertools.product("ab", repeat=size))
    assert list(itertools.islice(endless, 3000)) == list(itertools.islice(expected, 3000))


def test_rows_are_told_from_words_of_pairs():
    assert pairs("b").trie([[("a", "x"), ("b", "y")]]).apply("ab") == "xy"
    with pytest.warns(vcsn.Warning, match="row"):
        assert pairs("b").trie([("a|x", "b|y")]).apply("ab") == "xy"
    assert pairs("b").trie([("a|x", "b|y", None)]).apply("a|x") == "b|y"
    assert pairs().trie({("a", "xy"): 3}).apply("a", 2) == [("xy", 3)]
    with pytest.raises(vcsn.Error, match="row 2"):
        pairs().trie([("a", "b"), ("c",)])


@pytest.mark.parametrize(
    ("beam", "weights"), [(0, {"ab": 1}), (1.5, {"ab": 1, "ac": 2.5}), (2.5, {"ab": 1, "ac": 2.5})]
)
def test_pruning(beam, weights):
    context = vcsn.context("lal, rmin")
    paths = context.sum(context.trie({word: w}) for word, w in [("ab", 1), ("ab", 3), ("ac", 2.5), ("db", 4)])
    kept = paths.prune(beam)
    assert {str(word): float(weight) for word, weight in kept.shortest(9)} == weights
    assert len(kept.final_weights()) == {0: 1, 1.5: 2, 2.5: 3}[beam]


def test_bytes_and_archives_of_pynini(tmp_path):
    pynini = tool("pynini")
    grammar = pynini.string_map([("50", "L"), ("2", "Z"), ("é£", "e中")])
    with pynini.Far(str(tmp_path / "g.far"), "w") as archive:
        archive["COPY"], archive["MAP"] = pynini.accep("é"), grammar
    ours = vcsn.automaton(tmp_path / "g.far", index="MAP", symbols="byte")
    copy = vcsn.automaton(tmp_path / "g.far", index="COPY", symbols="byte")
    assert ours.apply_many(["50", "é£"]) == ["L", "e中"]
    assert ((copy * ours).apply("é2"), copy.invert().apply("é"), str(copy.transduce("é"))) == ("éZ", "é", "<0>é")
    with pytest.raises(vcsn.Error, match=r"COPY.*MAP"):
        vcsn.automaton(tmp_path / "g.far")
    with pytest.warns(vcsn.Warning, match="byte"):
        vcsn.automaton(grammar.write_to_string()).apply_many(["50"])
    rule = pairs().trie([("中", "1é")]).rewrite()
    for saved in (rule, ours.invert() @ ours @ rule):
        theirs = pynini.Fst.read_from_string(saved.format("openfst", symbols="byte"))
        assert ("é£" @ grammar @ theirs).string() == "e1é"


def test_label_numbers_survive(tmp_path):
    fst = tool("pywrapfst")
    compiler = fst.Compiler()
    compiler.write("0 1 7 1\n1 2 2 3\n2\n")
    original = compiler.compile()
    tables = {"symbols": "<eps> 0\nthe 7\ncat 2\n", "output_symbols": "<eps> 0\nle 1\nchien 2\nchat 3\n"}
    model = vcsn.automaton(original.write_to_string(), **tables)
    model.save(tmp_path / "m.att")
    for copy in (model, model.optimize(), pickle.loads(pickle.dumps(model)), vcsn.automaton(tmp_path / "m.att")):
        saved = fst.Fst.read_from_string(copy.format("openfst"))
        assert sorted((x.ilabel, x.olabel) for q in saved.states() for x in saved.arcs(q)) == [(2, 3), (7, 1)]
    first, second = (
        fst.Fst.read_from_string(pairs().trie([row]).format("openfst")) for row in [("1", "2"), ("2", "x")]
    )
    both = fst.compose(first.arcsort("olabel"), second)
    assert vcsn.automaton(both.write_to_string(), symbols="utf8").apply("1") == "x"


def test_binary_files_of_other_tools_are_named():
    for data, command in [(b"LTTB\0\0", "lt-print"), (b"HFST\0", "hfst-fst2txt"), (struct.pack("<i", 2125656924), "")]:
        with pytest.raises(vcsn.Error, match=command or "cut short"):
            vcsn.automaton(data)


def test_empty_transitions_are_kept():
    size = 3000
    rows = [(0, f"w{i}", 8, i + 1) for i in range(size)] + [(i + 1, "", 2, 0) for i in range(size)]
    rows += [(i + 1, f"w{(i + 1) % size}", 1, (i + 1) % size + 1) for i in range(size)]
    model = vcsn.context("lan<string>, zmin").from_transitions(rows, [0], [0])
    sentence = vcsn.context("lal<string>, zmin").trie(["w5 w6 w9"])
    lexicon = vcsn.context("lat<lan<string>, lan<string>>, b").trie([([f"w{i}"], ["AA", "BB"]) for i in range(size)])
    with vcsn.limits(transitions=100_000):
        assert model("w5 w6 w9") == (sentence & model).weight_series() == (sentence @ model).weight_series() == 21
        assert lexicon.star().apply("w1 w2") == (lexicon * lexicon).apply("w2 w1") == "AA BB AA BB"


def test_outputs_are_pushed_and_relations_subtracted():
    t = pairs("b").expression(r"(a|\e)(c|xy)+(b|x)(c|y)").automaton()
    assert t.sequentialize().minimize("push").state_number() == 3
    rows = [("lives", "liv_es"), ("lives", "life_s")]
    assert outputs(pairs("b").trie(rows) % pairs("b").expression("lives|liv_es").automaton(), "lives") == {"life_s": 1}


@pytest.mark.parametrize(
    ("name", "text", "output"),
    [
        ("en/tn/tagger.fst", "£12", 'money { currency_maj: "£" integer_part: "12" }'),
        ("en/tn/tagger.fst", "50", 'cardinal { integer: "50" }'),
        ("en/tn/verbalizer.fst", 'p { v: "\\"" }', '"'),
        ("traditional_to_simple.fst", "這是繁體字", "这是繁体字"),
    ],
)
def test_published_grammars(name, text, output):
    package = importlib.util.find_spec("wetext") or pytest.skip("pip install --no-deps wetext==0.1.8")
    path = Path(package.submodule_search_locations[0], "fsts", name)
    assert vcsn.automaton(path, symbols="byte").apply(text) == output


def test_pushing_outputs_keeps_a_table_and_gives_the_least_machine():
    for seed in range(300):
        dice = random.Random(seed)
        table = {
            "".join(dice.choices("ab", k=dice.randrange(5))): "".join(dice.choices("xy", k=dice.randrange(4)))
            for _ in range(dice.randint(1, 6))
        }
        tree = pairs(dice.choice(["b", "zmin", "log"])).trie(list(table.items()))
        # The classes of prefixes, by what is left to write once all that is certain is written.
        classes = set()
        for prefix in {word[:length] for word in table for length in range(len(word) + 1)}:
            rests = {word.removeprefix(prefix): output for word, output in table.items() if word.startswith(prefix)}
            certain = len(os.path.commonprefix(list(rests.values())))
            classes.add(frozenset((rest, output[certain:]) for rest, output in rests.items()))
        for small in (tree.minimize("push"), tree.sequentialize().minimize("push")):
            assert sorted(small.project(0).words()) == sorted(table)
            assert small.apply_many(table) == list(table.values())
        # The first output and the last ones may each take a state.
        assert len(classes) <= small.state_number() <= len(classes) + 2


def test_words_keep_their_blanks_through_a_rule():
    lexicon = pairs().trie([("water", ["W", "AO1", "T", "ER0"]), ("thaw", ["TH", "AO1"])])
    flap, voice = pairs().trie([(["T"], ["DX"])]).rewrite(), pairs().trie([("T", "D")]).rewrite()
    assert (flap.apply("TH AO1 T ER0"), flap.apply("TH")) == ("TH AO1 DX ER0", "TH")
    for rule, flapped in [(flap, "W AO1 DX ER0"), (voice, "W AO1 D ER0")]:
        for grammar in (lexicon @ rule, pickle.loads(pickle.dumps(lexicon @ rule))):
            assert (grammar.apply("water"), grammar.invert().apply("TH AO1")) == (flapped, "thaw")
        assert (rule @ lexicon.invert()).apply("TH AO1") == "thaw"
    with pytest.raises(vcsn.Error, match="words or phones"):
        pairs().trie([(["T"], ["DX"])]).rewrite("AO[012]")


def test_a_tag_in_a_context_meets_that_of_a_later_operand():
    y_to_ie, ending = pairs().trie([("y", "ie")]).rewrite(right="<pl>"), pairs().trie([(["<pl>"], "s")]).rewrite()
    assert (y_to_ie @ ending).apply("city<pl> day") == "cities day"
    with pytest.warns(vcsn.Warning, match="one letter to one operand"):
        pairs().trie([("+Pl", "s")]).rewrite() @ pairs().trie([(["+Pl"], "s")]).rewrite()


def test_contexts_mean_what_re_does():
    change = pairs().trie([("a", "b")])
    assert change.rewrite("(^| )(^|x)", "( |$)$").apply_many(["a", "xa", "ya"]) == ["b", "xb", "ya"]
    assert change.rewrite(r"(?a)\W", r"\S").apply("éa\xa0 xa! -a ") == "éb\xa0 xa! -a "
    with pytest.raises(vcsn.Error, match="on the left"):
        change.rewrite(right="^")


def test_a_cascade_of_rules_leaves_the_other_tape_alone():
    context = pairs()
    context.trie([("a b", ["cat", "of"])])
    lexicon = context.trie([("cat", ["K", "AE1", "T"])])
    raising, voicing = (context.trie([row]).rewrite() for row in [(["AE1"], ["EH1"]), (["T"], ["D"])])
    for grammar in (lexicon @ raising @ voicing, lexicon @ (raising @ voicing), lexicon @ voicing @ raising):
        assert (grammar.apply("cat"), grammar.invert().apply("K EH1 D")) == ("K EH1 D", "cat")
    assert (voicing.invert() @ (raising.invert() @ lexicon.invert())).apply("K EH1 D") == "cat"
    assert (lexicon @ context.trie([(["T"], ["D"])]).rewrite("AE1")).apply("cat") == "K AE1 D"
    assert context.trie([(["cat"], ["dog"])]).rewrite().apply("the cat scatters") == "the dog scatters"
    assert context.trie([("a", "b")]).rewrite("of ").apply("of a cat") == "of b cat"
    with pytest.warns(vcsn.Warning, match=r"lists of words|one letter"):
        lexicon @ pairs().trie([("AE1", "EH1")]).rewrite()
    with pytest.warns(vcsn.Warning, match=r"lists of words|one letter"):
        lexicon @ pairs().trie([("AE1 T", "EH1 D")]).rewrite()


def test_a_rule_reads_the_tags_that_its_context_writes():
    analyser = pairs().trie([("cats", [*"cat", "<pl>"])])
    assert (analyser @ analyser.context().trie([("<pl>", "s")]).rewrite()).apply("cats") == "cats"


def test_a_row_stays_literal_in_a_context_that_has_met_phones_and_tags():
    context = pairs()
    lexicon = context.trie([("cat", ["K", "AE1", "T"]), ("it", ["IH0", "T"])])
    assert (lexicon @ context.trie([("AE1", "IH0")]).rewrite()).apply("cat") == "K IH0 T"
    assert context.trie([("-", " ")]).rewrite().apply("a-b") == "a b"
    assert context.trie([(" ", "_")]).rewrite().apply("a b") == "a_b"
    with pytest.warns(vcsn.Warning, match="only a part"):
        lexicon @ pairs().trie([("1", "")]).rewrite()
    tagged = pairs().trie([(["<n>"], ["<n>"])]).context()
    assert list(tagged.trie([("a b<n>", "")]).project(0).words()) == ["a b<n>"]
    with pytest.warns(vcsn.Warning, match="no part of a tag"):
        tagged.trie([("t", "T")]).rewrite(right="<(n|adj)>")


def test_the_blanks_of_a_table_depend_on_its_own_rows():
    context, rows = pairs(), [("cat", ["K", "AE1", "T"]), ("dog", ["D", "AO1", "G"])]
    context.trie(rows)
    assert context.trie([("7", "seven")]).apply("7") == "seven"
    assert context.trie([(phones, word) for word, phones in rows]).apply("K AE1 T") == "cat"
    context.trie([("-", " ")])
    lexicon = context.trie(rows)
    assert (lexicon * context.trie([(" ", "#")]) * lexicon).apply("cat dog") == "K AE1 T # D AO1 G"
    assert lexicon.invert().apply("K AE1 T") == "cat"
    phones = pairs().trie(rows).context()
    assert phones.trie([(["T"], ["D"])]).rewrite("K AE1").apply("K AE1 T") == "K AE1 D"
    with pytest.warns(vcsn.Warning, match="as texts"):
        pairs().trie(rows).rewrite()


def test_a_rule_does_not_insert_inside_a_character():
    on_bytes = vcsn.automaton(pairs().trie([("é", "é")]).format("openfst", symbols="byte"), symbols="byte")
    change = on_bytes.context().trie([("", "-")])
    for direction in ("ltr", "rtl", "sim"):
        assert outputs(change.rewrite(direction=direction), "aé中") == {"-a-é-中-": 0}
    assert change.rewrite("é").apply("é中é") == "é-中é-"


def test_a_rule_matches_the_pairs_of_its_change_and_not_its_paths():
    context = pairs("z")
    change = context.sum([context.trie([("a", "x", 1), ("b", "y", 1)]), context.trie([("a", "x", -1)])])
    assert str(change.rewrite().transduce("ab")) == "ay"
    with pytest.raises(vcsn.MissingStructureError, match="may cancel"):
        (change * change.star()).rewrite()
