"""Calls as source text, so that any release can run them. Each is `(setup, expression)`."""

import random

from grid import axes, naive


def between_blanks(text):
    return text.split()


UNARY = between_blanks("""
    accessible() coaccessible() trim() complete() standard() costandard() normalize() proper() proper('forward')
    proper(lazy=True) letterize() realtime() determinize() determinize(lazy=True) codeterminize() minimize()
    minimize('push') minimize('brzozowski') min_quotient() cominimize() reduce() left_reduce() rank() dfao()
    transpose() star() multiply(2) multiply((0,2)) prefix() suffix() factor() subword() conjugate() push_weights()
    sort() insplit() partial_identity() universal() expression() shortest(5) lightest() lightest(3)
    lightest(2,'yen') lightest_automaton(2) weight_series() weights_by_length(4) generating_function() is_finite()
    is_ambiguous() is_valid() is_deterministic() is_complete() is_functional() is_universal() is_synchronizing()
    has_twins_property() has_bounded_lag() synchronize() sequentialize() project(0) invert() coarsest_congruence()
    transduce('ab') sample(2,3,seed=1) hankel_matrix(1).tolist() format('daut') format('json') format('att')
    format('dot')
""")
BINARY = between_blanks("""
    a+b a*b a&b a%b a-b a//b a/b a@b a|b a.shuffle(b) a.infiltrate(b) a.conjunction(b,lazy=True) a.is_equivalent(b)
    a.is_bisimilar(b) a.is_isomorphic(b) a.is_included(b) len(a.distinguishing_word(b)or'')
""")
OF_EXPRESSIONS = between_blanks("""
    e.automaton() e.standard() e.thompson() e.zpc() e.inductive() e.derived_term('derivation') e.constant_term()
    e.context().expression(str(e)) e.transpose() e.expand() e.is_valid() e.shortest(4)
    e.star_height() e.expansion().expression() e+f e*f e&f
    e.is_equivalent(f)
""")
# What people type for a word, on open and on closed alphabets.
TEXTS = [
    "ab",
    "a b",
    " ab",
    "ab\n",
    "a\tb",
    "",
    "\\e",
    "ε",
    "aεb",
    "νερό",
    "μέρες",
    "'a'b",
    "a\\ b",
    "a|b",
    "ab | ba",
    "a+b",
]


def source_of(model, kind):
    text = model.ring.text
    arcs = [(p, naive.spell(label), text(w), q) for p, label, w, q in model.arcs]
    ends = [{state: text(w) for state, w in end.items()} for end in (model.initial, model.final)]
    return f"{context_of(kind)}.from_transitions({arcs}, {ends[0]}, {ends[1]}, states={model.size})"


def context_of(kind):
    return f"vcsn.context('{kind.labels.name(() if kind.is_open else kind.symbols)}, {kind.ring.name}')"


def small_calls(seed, draws=500):
    dice = random.Random(seed)
    for _ in range(draws):
        values = {axis: dice.choice(values) for axis, values in axes.AXES.items()}
        # The commonest kinds, which every release has, come more often.
        values |= dice.choice([{}, {"labels": "letters"}]) | dice.choice(
            [{}, {"weights": dice.choice(["b", "z", "q", "zmin"])}]
        )
        point = axes.Point(**values, seed=0)
        kinds = axes.kind_of(point), axes.partner_of(point, dice)
        a, b = (source_of(axes.draw_model(kind, point.shape, dice), kind) for kind in kinds)
        for call in [*(f"a.{method}" for method in dice.sample(UNARY, 20)), *dice.sample(BINARY, 6)]:
            yield f"a = {a}" + f"; b = {b}" * (call in BINARY), call
        texts = [axes.draw_expression(kind, dice, 3, 0, dice.random() < 0.5)[0] for kind in kinds]
        e, f = (
            f"{context_of(kind)}.expression({text!r}, {point.identities!r})"
            for kind, text in zip(kinds, texts, strict=True)
        )
        for call in dice.sample(OF_EXPRESSIONS, 6):
            yield f"e = {e}" + f"; f = {f}" * call.endswith(("f", "f)")), call
    for labels in ("lal", "lal(ab)", "lan", "lal(a b)", "lal(ενρό)", "lat<lal, lal>", "lat<lal(ab), lal(ab)>"):
        for text in TEXTS:
            setup = f"c = vcsn.context('{labels}, z')"
            yield setup, f"list(c.word({text!r}))"
            yield setup, f"c.expression({text!r}).automaton()"
            yield setup, f"c.polynomial({text!r})"
            yield setup, f"c.expression({'(a|b)(b|a)' if 'lat' in labels else 'ab'!r}).automaton()({text!r})"


def chain(weightset, letters, size=20_000):
    """All its paths tie."""
    arcs = f"[(i, x, 1, i + 1) for i in range({size}) for x in {letters!r}]"
    return f"a = vcsn.context('lal(ab), {weightset}').from_transitions({arcs}, [0], [{size}])"


def drawn(weightset, size, degree, weights=(1,), letters="ab"):
    arc = f"(p, x, dice.choice({weights}), dice.randrange({size}))"
    arcs = f"[{arc} for p in range({size}) for x in {letters * degree!r}]"
    context = f"vcsn.context('lal({letters}), {weightset}')"
    return f"dice = random.Random(1); a = {context}.from_transitions({arcs}, [0], range(0, {size}, 7))"


WORDS = "dice = random.Random(1); words = [''.join(dice.choices('abcdefgh', k=9)) for _ in range(30_000)]"
CLOSED = "c = vcsn.context('lal(ab), b')"
EDITS = "t = vcsn.context('lat<lan(ab), lan(ab)>, nmin').expression('(a|a + b|b + <1>(a|b) + <1>(b|a))*').automaton()"

LARGE = {
    chain("nmin", "ab"): """
        a.lightest() a.lightest(5) a.lightest_automaton(2) a.shortest() a.minimize() a.push_weights()
        a.weight_series() a.determinize() a.is_equivalent(a) a('ab'*10000) a.expression().automaton()
    """,
    chain("z", "a"): """
        a.lightest() a.shortest() a.reduce() a.is_finite() a.star().shortest(2) a.is_equivalent(a.transpose())
    """,
    chain("b", "ab"): """
        (a*a.context().expression('a*').automaton()).shortest() a.complete() a.sample(20000,seed=1) a.prefix()
    """,
    drawn("b", 100000, 1): """
        a.minimize() a.trim() a.transpose() a.determinize() a.is_equivalent(a.minimize()) a.shortest(50)
        a.format('json') vcsn.automaton(a.format('daut')) vcsn.automaton(a.format('att')) a.sort() a.components()
        a.info()
    """,
    drawn("b", 400, 2): """
        a&a a.shuffle(a) a.min_quotient() a.is_ambiguous() a.is_included(a) a.minimize('simulation')
    """,
    drawn("b", 200, 1): """
        a.expression() a.synchronizing_word() a.generating_function() a.distinguishability_table()[0,1]
    """,
    drawn("q", 300, 2, (1, -1, 2)): """
        a.reduce() a.rank() (a-a).reduce() a.is_equivalent(a.transpose()) a('ab'*200) a.shortest(200)
    """,
    drawn("fp(65537)", 1000, 3, (1, 5, 7)): """
        a.reduce() a.evaluate_many(['ab'*20,'ba'*20]*50)
    """,
    drawn("r", 200, 2, (0.1, 0.2)): """
        a.reduce() a.weight_series() a.push_weights() a.minimize()
    """,
    drawn("zmin", 50000, 2, (1, 2, 9)): """
        a.lightest(10) a.push_weights() a.minimize() a.weight_series() a.has_lightening_cycle()
    """,
    CLOSED: """
        c.expression('[ab]{0,2000}').automaton() c.regex('.{0,2000}').automaton()
        c.expression('(ab){50000}').standard() c.expression('(a+b)*a(a+b){14}').automaton().determinize().minimize()
        c.expression('(a*b){3000}').thompson().proper() c.de_bruijn(60).determinize(lazy=True)('ab'*5000)
        c.expression('(a?){300}').automaton() c.expression('a{1,500}&(aa)*').automaton()
    """,
    WORDS: """
        vcsn.B.trie(words).minimize() vcsn.B.expression('+'.join(words[:5000])).automaton()
        vcsn.Z.trie(words).evaluate_many(words) vcsn.B.trie(words).shortest(30000)
    """,
    EDITS: """
        t.transduce('ab'*3000,3) (t@t@t).transduce('abba'*500,1) t.compose(t,lazy=True)('ab'*200+'|'+'ba'*200)
        t.shortest(2000)
    """,
}


def large_calls():
    return [(setup, call) for setup, calls in LARGE.items() for call in calls.split()]
