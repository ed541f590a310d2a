"""Weighted rational expressions."""

from __future__ import annotations

from collections.abc import Callable
from functools import total_ordering
from typing import TYPE_CHECKING, Any

from vcsn import _core, _drawing, _pickles
from vcsn._errors import (
    Error,
    MissingStructureError,
    NoStarError,
    WeightOverflowError,
    aliases,
    bounds,
    choice,
    expect,
    natural,
    text,
)
from vcsn._linear_combination import Combination
from vcsn._values import core_of, is_scalar, with_systems_of, wrap

if TYPE_CHECKING:
    import vcsn

_NODES = (
    "add atom complement compose conjunction infiltrate ldivide lweight mul one rweight shuffle star transposition "
    "tuple zero"
)
_EXTENDED = {"complement", "compose", "conjunction", "infiltrate", "ldivide", "shuffle", "transposition", "tuple"}
_CONSTRUCTIONS = {
    "standard": "standard",
    "inductive": "inductive",
    "inductive,standard": "inductive",
    "thompson": "thompson",
    "zpc": "zpc",
    "zpc,compact": "compact",
    "zpc_compact": "compact",
}
_ALGORITHMS = ["auto", "derivation", "derived_term", "expansion", *_CONSTRUCTIONS]


@total_ordering
class expression(Combination[_core.Expression], core=_core.Expression):
    """A weighted rational expression, with the operators `+ - * & % ~ ** // / | @`.

    `==` compares trees; `is_equivalent` compares series.

    >>> e = vcsn.Z.expression("a+b")
    >>> 2 * e * e + e
    a+b+<2>((a+b){2})
    """

    __slots__ = ()
    _LETTERS = {"d": "dot", "D": "dot,physical", "i": "info"}
    identities_list = ["none", "trivial", "associative", "linear", "agressive", "distributive"]

    @aliases(data="text")
    def __init__(self, context: vcsn.context, text: str, identities: str = "default") -> None:
        core_of("the context", context, _core.Context)
        self._core = context.expression(text, identities)._core

    def _converted(self, context: _core.Context, identities: str | None) -> expression:
        return self._wrap(self._core.convert(context, identities or "default"))

    def _in(self, context: _core.Context, identities: str | None) -> Any:
        if self._core.context() == context:
            return super()._in(context, identities)
        is_boolean = self._core.context().facts().is_boolean
        if is_boolean and not context.facts().products_commute and self.info("transposition"):
            # The mirror of a language has a meaning in any weights, where the operator {T} has none.
            return self.inductive().expression(self.identities())._in(context, identities)
        return Combination._in(self._wrap(self._core.confined_for(context)), context, identities)

    def _has_one_match_a_word(self, integers: _core.Context) -> bool:
        """`False` also where that is not known."""
        try:
            matches = self._converted(integers, self.identities()).inductive().trim()
        except (NoStarError, MissingStructureError):
            return False
        paths = matches.map_weights(bool, "b")._core
        are_weights_one = _core.convert(paths, matches._core.context()).equals(matches._core)
        return are_weights_one and _core.is_known_unambiguous(paths)

    def _with_one_match_a_word(self) -> expression:
        integers = self._core.context().with_weightset("z")
        # Counting matches under a complement would determinize weights, which may never end.
        if not self.info("complement") and self._has_one_match_a_word(integers):
            return self
        series = wrap(_core.as_operand_in(self.inductive()._core, integers))
        # Eliminating the states of an unambiguous automaton gives an unambiguous expression.
        return series.minimize().map_weights(bool, "b").expression(self.identities())

    def _coerce(self, other: object) -> expression:
        if isinstance(other, str):
            return self.context().expression(other, self.identities())
        return expect("the operand", other, expression)

    def _combine(self, operation: Callable[[Any, Any], _core.Expression], *others: object) -> expression:
        first, *rest = self._joined(*others)
        return self._wrap(operation(first, rest))

    def identities(self) -> str:
        """The name of the identities that were applied to this expression.

        Cost: constant.

        >>> vcsn.B.expression("a").identities()
        'linear'
        """
        return self._core.identities()

    def expression(self, context: vcsn.context | None = None, identities: str | None = None) -> vcsn.expression:
        """The same expression in another context, or under other identities.

        A Boolean expression then gives a word its number of matches; as the operand of a weighted one, it
        gives its words the weight one instead. Requires that the context has its letters and weights.
        Cost: linear in the result.

        >>> vcsn.B.expression("b+a+a", "trivial").expression(vcsn.Z, "linear")
        <2>a+b
        """
        target = self._core.context() if context is None else core_of("the context", context, _core.Context)
        return self._converted(
            with_systems_of(self._core.context(), target), text("identities", identities or self.identities())
        )

    def add(self, *others: vcsn.expression) -> vcsn.expression:
        """The sum; also `+`.

        Cost: linear, times a logarithm to sort.

        >>> vcsn.Z.expression("a+b").add(vcsn.Z.expression("a"))
        <2>a+b
        """
        return self._combine(_core.Expression.add, *others)

    @aliases(exp="other")
    def multiply(self, other: vcsn.expression | int, most: int | None = None) -> vcsn.expression:
        r"""The concatenation with an expression; or the power, from a count to `most` if given.

        A count or a `most` of -1 is no bound. Also `*` and `**`. Cost: linear in the result.

        >>> e = vcsn.B.expression("a")
        >>> e.multiply(e), e.multiply(5), e.multiply(1, 2)
        (aa, a{5}, a(\e+a))
        """
        if isinstance(other, expression | str):
            return self._combine(_core.Expression.multiply, other)
        return self ** (other if most is None else (other, most))

    def conjunction(self, *others: vcsn.expression) -> vcsn.expression:
        """The series that multiplies the weights of each word; also `&`.

        Requires weights that commute in all operands but one. Cost: linear.

        >>> vcsn.B.expression("a*").conjunction(vcsn.B.expression("a+b"))
        a*&(a+b)
        """
        return self._combine(_core.Expression.conjunction, *others)

    def shuffle(self, *others: vcsn.expression) -> vcsn.expression:
        """All the interleavings of words of the operands.

        Requires weights that commute in all operands but one. Cost: linear.

        >>> vcsn.Z.expression("ab").shuffle(vcsn.Z.expression("a")).shortest(len=3)
        <2>aab + aba
        """
        return self._combine(_core.Expression.shuffle, *others)

    def infiltrate(self, *others: vcsn.expression) -> vcsn.expression:
        """The shuffle where equal letters may also merge.

        Requires weights that commute in all operands but one. Cost: linear.

        >>> vcsn.Z.expression("a").infiltrate(vcsn.Z.expression("a")).shortest(len=2)
        a + <2>aa
        """
        return self._combine(_core.Expression.infiltrate, *others)

    def complement(self) -> vcsn.expression:
        """The words of weight zero, each with the weight one; also `~`.

        Cost: constant.

        >>> vcsn.B.expression("ab").complement()
        (ab){c}
        """
        return self._wrap(self._core.complement())

    def difference(self, other: vcsn.expression) -> vcsn.expression:
        """This series, on the words to which `other` gives the weight zero; also `%`.

        Cost: linear.

        >>> vcsn.B.expression("a*").difference(vcsn.B.expression("aa"))
        a*&(aa){c}
        """
        mine, theirs = self._joined(other)
        return self._wrap(mine) & ~self._wrap(theirs)

    def star(self) -> vcsn.expression:
        """The sum of all the powers. Whether it has a value shows in `is_valid`.

        Cost: constant.

        >>> vcsn.B.expression("ab").star()
        (ab)*
        """
        return self._wrap(self._core.star())

    def transpose(self) -> vcsn.expression:
        """The expression of the mirror series, over the opposite ring if weights do not commute.

        Cost: linear.

        >>> vcsn.B.expression("ab*c").transpose()
        cb*a
        """
        return self._wrap(self._core.transpose())

    def transposition(self) -> vcsn.expression:
        """This expression under the operator `{T}`. Requires weights that commute.

        Cost: constant.

        >>> vcsn.B.expression("ab").transposition()
        (ab){T}
        """
        return self._wrap(self._core.transposition())

    def constant_term(self) -> vcsn.weight:
        """The weight of the empty word. Requires a valid expression.

        Cost: linear.

        >>> vcsn.Q.expression("(<1/2>a*)*").constant_term()
        2
        """
        return wrap(self._core.constant_term())

    def is_valid(self) -> bool:
        """Whether every star in this expression has a value.

        Cost: linear.

        >>> vcsn.Z.expression("a**").is_valid()
        False
        """
        try:
            if self.info("compose") or self.info("ldivide"):
                return self.inductive().is_valid()
            self.constant_term()
        except NoStarError:
            return False
        except WeightOverflowError:
            # Only a star can be invalid. With one, the answer hangs on a weight that is out of reach.
            if self.star_height():
                raise
        return True

    def star_height(self) -> int:
        """The depth to which stars nest.

        Cost: linear.

        >>> vcsn.B.expression("(ab*)*+a*").star_height()
        2
        """
        return self._core.star_height()

    def star_normal_form(self) -> vcsn.expression:
        """An equivalent expression where nothing under a star accepts the empty word.

        Requires Boolean weights, and only sums, products and stars. Cost: about linear.

        >>> vcsn.B.expression("(a*b*)*").star_normal_form()
        (a+b)*
        """
        return self._wrap(self._core.star_normal_form())

    def expand(self) -> vcsn.expression:
        """The expression with products and weights distributed over sums.

        Requires a valid expression. Cost: exponential at worst.

        >>> vcsn.Z.expression("(a+b)(a+<2>b)").expand()
        aa+<2>(ab)+ba+<2>(bb)
        """
        return self.expression(identities="distributive").expression(identities=self.identities())

    def split(self) -> vcsn.polynomial:
        """This expression as a polynomial none of whose terms starts with a sum.

        Cost: linear in the result.

        >>> vcsn.Z.expression("(a+<2>b)c*").split()
        ac* + <2>bc*
        """
        return wrap(self._core.split())

    @aliases(w="label")
    def derivation(self, label: object, breaking: bool = False) -> vcsn.polynomial:
        """The partial derivative by a letter or a word; with `breaking`, its terms are split.

        Where tapes move at their own pace, it is by labels as they are written: `a|x` does not start
        `(a|\\e)(b|x)`. Requires a valid expression. Cost: quadratic for each letter, at worst.

        >>> vcsn.Z.expression("<2>ab+a*").derivation("a")
        <2>b + a*
        """
        return wrap(self._core.derivation(label, bool(breaking)))

    def expansion(self) -> vcsn.expansion:
        """The constant term, and the derivatives by all letters at once.

        Requires a valid expression. Cost: quadratic at worst.

        >>> vcsn.Z.expression("<2>ab+b*").expansion()
        <1> + a.[<2>b] + b.[b*]
        """
        return wrap(self._core.expansion())

    def derived_term(
        self, algo: str = "expansion", deterministic: bool = False, breaking: bool = False, lazy: bool = False
    ) -> vcsn.automaton:
        """The automaton whose states are the derived terms, found by `expansion` or `derivation`.

        Options may also be in the name, as in `derivation,breaking` or `lazy,expansion`.
        Requires a valid expression. Cost: at most one state for each letter, plus one; but
        exponential with complements or `deterministic`, and then maybe endless with weights.

        >>> vcsn.B.expression("(ab)*").derived_term().state_names()
        ['(ab)*', 'b(ab)*']
        """
        is_lazy = bool(lazy) or "lazy" in text("algo", algo)
        return wrap(_core.derived_term(self._core, text("algo", algo), bool(deterministic), bool(breaking), is_lazy))

    def standard(self) -> vcsn.automaton:
        """The position automaton: an initial state, and one for each occurrence of a letter.

        Requires a valid expression. Cost: linear in the expression and the result.

        >>> vcsn.B.expression("(a+b)*a").standard().state_number()
        4
        """
        return wrap(self._core.construct("standard"))

    def thompson(self) -> vcsn.automaton:
        """Thompson's automaton, with empty transitions.

        Requires only sums, products, stars and weights. Cost: linear.

        >>> vcsn.B.expression("a*b").thompson().state_number()
        6
        """
        return wrap(self._core.construct("thompson"))

    def zpc(self, algo: str = "auto") -> vcsn.automaton:
        """The automaton of Ziadi, Ponty and Champarnaud, `regular` or `compact`, with empty transitions.

        Requires only sums, products, stars and weights. Cost: linear.

        >>> vcsn.B.expression("ab").zpc().state_number(), vcsn.B.expression("ab").zpc("compact").state_number()
        (6, 4)
        """
        is_compact = choice("algorithm", algo, ("auto", "regular", "compact")) == "compact"
        return wrap(self._core.construct("compact" if is_compact else "zpc"))

    def inductive(self, algo: str = "auto") -> vcsn.automaton:
        r"""A standard automaton, by the operation on automata of each operator.

        Preconditions and Cost: those of these operations.

        >>> vcsn.B.expression(r"a{\}(ab+c)").inductive().shortest(5)
        b
        """
        choice("algorithm", algo, ("auto", "standard"))
        return wrap(self._core.construct("inductive"))

    def automaton(self, algo: str = "auto") -> vcsn.automaton:
        """A trim automaton of this series, with no state names.

        `algo` is `auto` or `expansion` (derived terms), `derivation`, `standard`, `inductive`,
        `thompson`, `zpc` or `zpc,compact`. Preconditions and Cost: those of that method.

        >>> vcsn.Z.expression("(a+b)*b(<2>a+<2>b)*").automaton().state_number()
        2
        """
        if choice("algorithm", algo, _ALGORITHMS) in _CONSTRUCTIONS:
            return wrap(self._core.construct(_CONSTRUCTIONS[algo])).trim()
        return self.derived_term(algo.replace("derived_term", "auto")).strip().trim()

    automaton.algos = _ALGORITHMS  # type: ignore[attr-defined]

    def shortest(self, num: int | None = None, len: int | None = None) -> vcsn.polynomial:
        r"""The first words of the series, as `automaton.shortest` gives them.

        Requires a valid expression. Cost: that of `automaton()`, then of the words.

        >>> vcsn.Z.expression("(<2>a)*").shortest(3)
        \e + <2>a + <4>aa
        """
        return self.automaton().shortest(num, len)

    def is_equivalent(self, other: vcsn.expression | vcsn.automaton) -> bool:
        """Whether the two series are equal. Preconditions and Cost: `automaton.is_equivalent`.

        >>> vcsn.Z.expression("a(ba)*").is_equivalent(vcsn.Z.expression("(ab)*a"))
        True
        """
        return self.automaton().is_equivalent(self._coerce(other) if isinstance(other, str) else other)

    def info(self, key: str | None = None) -> Any:
        """The size, the depth and the number of nodes of each kind; or the one named `key`.

        Cost: linear.

        >>> vcsn.B.expression("(a+b)*a").info("width")
        3
        """
        depth, census = self._core.census()
        counts = dict(census)
        facts = {"type": f"expression<{self.context().format('sname')}>", "size": self._core.size()}
        facts |= {"width": counts.get("atom", 0), "depth": depth}
        facts |= {kind: counts.get(kind, 0) for kind in _NODES.split()}
        facts = dict(sorted((facts | {"length": facts["size"]}).items()))
        if key is not None and text("the key", key) not in facts:
            raise Error(f"unknown key {key!r}: expected one of {', '.join(facts)}")
        return facts if key is None else facts[key]

    def type(self) -> str:
        """A description of the type of this expression.

        Cost: linear.

        >>> vcsn.context("lal(a), z").expression("a").type()
        'expression<letterset<char_letters(a)>, z>'
        """
        return str(self.info("type"))

    def is_extended(self) -> bool:
        """Whether there are other operators than sums, products, stars and weights.

        Cost: linear.

        >>> vcsn.B.expression("a*").is_extended(), vcsn.B.expression("a*&b*").is_extended()
        (False, True)
        """
        return any(kind in _EXTENDED for kind, _ in self._core.census()[1])

    def name(self, name: str) -> vcsn.expression:
        """The same series, which prints as `name`, in derived terms too; also `(?<name>E)`.

        Cost: constant.

        >>> vcsn.B.expression("a+b").name("X").star()
        X*
        """
        return self._wrap(self._core.named(text("the name", name)))

    def ldivide(self, other: vcsn.expression) -> vcsn.expression:
        r"""The series that gives `v` the sum of `self(u) * other(uv)`; also `//`.

        Cost: linear.

        >>> vcsn.B.expression("a").ldivide("ab")
        a{\}ab
        """
        return self // other

    def rdivide(self, other: vcsn.expression) -> vcsn.expression:
        r"""The series that gives `u` the sum of `self(uv) * other(v)`; also `/`.

        Cost: linear.

        >>> vcsn.B.expression("ab").rdivide("b")
        (b{\}(ab){T}){T}
        """
        mine, theirs = self._joined(other)
        return self._wrap(mine.rdivide(theirs))

    def compose(self, other: vcsn.expression) -> vcsn.expression:
        """The composition of two relations; also `@`. Requires two tapes.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").expression("(a|x)*").compose("(x|b)*").shortest(2)
        \\e|\\e + a|b
        """
        return self._combine(_core.Expression.compose, other)

    def partial_identity(self) -> vcsn.expression:
        """Each label `l` as `l|l`. Requires no complement.

        Cost: linear.

        >>> vcsn.B.expression("a*b").partial_identity()
        (a|a)*(b|b)
        """
        return self._wrap(self._core.partial_identity())

    def project(self, tape: int) -> vcsn.expression:
        """One part of each tuple. The others are forgotten with their weights, so this is not the
        projection of the series: `automaton.project` is.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").expression("(a|x*)(b|y)").project(1)
        x*y
        """
        return self._wrap(self._core.project(natural("the tape", tape)))

    def lift(self) -> vcsn.expression:
        r"""This expression as the weight of the empty word.

        Cost: linear.

        >>> vcsn.B.expression("a*b").lift()
        <a*b>\e
        """
        name = f"lao, expressionset<{self._core.context().sname()}>({self.identities()})"
        return wrap(_core.Context.parse(name)).expression("\\e").lweight(self)

    def compare(self, other: vcsn.expression) -> int:
        """-1, 0 or 1, in the order in which sums are sorted: by size first.

        Cost: linear.

        >>> vcsn.B.expression("b").compare("ab")
        -1
        """
        mine, theirs = self._joined(other)
        return int(mine.compare(theirs))

    def less_than(self, other: vcsn.expression) -> bool:
        """Whether this expression comes first in the order of `compare`; also `<`.

        Cost: linear.

        >>> vcsn.B.expression("b").less_than("ab")
        True
        """
        return self.compare(other) < 0

    @aliases(fmt="format")
    def format(self, format: str = "text") -> str:
        """This expression as `text`, which parses back, `utf8` or `latex`; its `info`; its tree
        in `dot` or `dot,physical`; or as a `regex` for Python's `re`.

        `regex` requires `b`, letters that are characters, and only sums, products and stars. Cost: linear.

        >>> vcsn.Q.expression("<1/2>a*").format("utf8"), vcsn.B.expression("(a+b)(a+b)*c?").format("regex")
        ('⟨1/2⟩a*', '[ab]+c?')
        """
        if format == "regex":
            return self._core.regex()
        if format == "info":
            return "\n".join(f"{key}: {value}" for key, value in self.info().items())
        return (
            self.dot(format == "dot,physical")
            if format in ("dot", "dot,logical", "dot,physical")
            else super().format(format)
        )

    def dot(self, physical: bool = False) -> str:
        """The tree, in dot. With `physical`, equal subtrees are drawn once.

        Cost: linear.

        >>> vcsn.B.expression("aa").dot().count("label"), vcsn.B.expression("aa").dot(True).count("label")
        (3, 2)
        """
        return self._core.tree(bool(physical))

    def svg(self, physical: bool = False) -> str:
        """The tree, in SVG. Preconditions and Cost: those of `automaton.draw`.

        >>> "<svg" in vcsn.B.expression("a*").svg()
        True
        """
        _drawing.check_drawable(self._core.size(), self._core.size())
        return _drawing.drawn(self.dot(physical)).svg

    def SVG(self, physical: bool = False) -> vcsn.picture:
        """The tree, as a picture that shows itself. Preconditions and Cost: those of `automaton.draw`.

        >>> vcsn.B.expression("a*").SVG()
        <vcsn.picture>
        """
        _drawing.check_drawable(self._core.size(), self._core.size())
        return _drawing.drawn(self.dot(physical))

    def __truediv__(self, other: vcsn.expression) -> vcsn.expression:
        return self.rdivide(other)

    def __matmul__(self, other: vcsn.expression) -> vcsn.expression:
        return self.compose(other)

    def __add__(self, other: object) -> vcsn.expression:
        return self._combine(_core.Expression.add, other)

    def __mul__(self, other: object) -> vcsn.expression:
        if isinstance(other, str):
            return self._times_text(other, lambda: self._combine(_core.Expression.multiply, other))
        return self.rweight(other) if is_scalar(other) else self._combine(_core.Expression.multiply, other)

    def __and__(self, other: object) -> vcsn.expression:
        return self._combine(_core.Expression.conjunction, other)

    def __mod__(self, other: vcsn.expression) -> vcsn.expression:
        return self.difference(other)

    def __invert__(self) -> vcsn.expression:
        return self.complement()

    def __pow__(self, count: int | tuple[int, int | None]) -> vcsn.expression:
        return self._wrap(self._core.repeat(*bounds(count)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, expression):
            return NotImplemented
        same_weights = self._core.context().weightset() == other._core.context().weightset()
        return same_weights and self._core.compare(other._core) == 0

    def __lt__(self, other: vcsn.expression) -> bool:
        return self._core.compare(other._core) < 0 if isinstance(other, expression) else NotImplemented

    def __hash__(self) -> int:
        return self._core.fingerprint()

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("expression", self._core.dump())
