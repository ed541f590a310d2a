"""Numeration systems: which word stands for an integer, and the systems of an automaton's tapes."""

from __future__ import annotations

import functools
import re
import zlib
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._config import check
from vcsn._errors import ArgumentError, Error, MissingStructureError, long_integer, text
from vcsn._values import core_of, wrap, wraps

if TYPE_CHECKING:
    import vcsn

# The valid words of Walnut's systems, most significant digit first, as regular expressions.
_BUILT_IN = {
    "fib": "(0|10)*1?",
    "trib": "(0|10|110)*(1|11)?",
    "pell": "(0|1|20)*",
    "nara": "(0|100)*(1|10)?",
}


class Table:
    """The minimal automaton of the words that stand for numbers: they start with their most significant
    digit, which is not 0. State 0 is initial, and no transition enters it."""

    def __init__(self, moves: tuple[dict[int, int], ...], are_final: tuple[bool, ...]) -> None:
        self.moves = moves
        self.are_final = are_final

    def __str__(self) -> str:
        """A state is its moves, after a `!` if it is final. The core keeps this text."""
        states = zip(self.moves, self.are_final, strict=True)
        return ";".join("!" * is_final + ",".join(f"{d}>{q}" for d, q in moves.items()) for moves, is_final in states)

    @staticmethod
    def parse(written: str) -> Table:
        states = written.split(";")
        moves = [sorted((int(d), int(q)) for d, q in re.findall(r"(\d+)>(\d+)", state)) for state in states]
        if any(not 0 < target < len(states) for state in moves for _, target in state):
            raise Error("the table of a numeration system is damaged: it leads to a state that it does not have")
        return Table(tuple(map(dict, moves)), tuple(state.startswith("!") for state in states))

    @staticmethod
    def of(valid: vcsn.automaton) -> Table:
        """From the valid words, most significant digit first, with or without leading zeros."""
        context = valid._core.context()
        if not context.facts().is_boolean or len(context.numerations()) > 1 or not _are_digits(context.letters()):
            raise MissingStructureError("the valid words of a system are a Boolean automaton on one tape of digits")
        zeros = wrap(_core.Context.parse("lal, b")).expression("0*").automaton()
        minimal = zeros.ldivide(valid.with_numeration(None)).determinize().minimize()
        moves: dict[int, dict[int, int]] = {state: {} for state in range(minimal.state_number())}
        for source, digit, _, target in sorted(minimal.transitions(), key=lambda arc: int(arc[1])):
            moves[source][int(digit)] = target
        if not moves:
            raise Error("a numeration system needs infinitely many valid words, and this automaton has none")
        (start,), finals = minimal.initial_weights(), minimal.final_weights()
        # A new initial state has no 0, and the others are numbered as they are met.
        moves[-1] = {digit: target for digit, target in moves[start].items() if digit}
        order = [-1]
        for state in order:
            order += [target for target in dict.fromkeys(moves[state].values()) if target not in order]
        renumbered = tuple({digit: order.index(target) for digit, target in moves[state].items()} for state in order)
        table = Table(renumbered, (start in finals, *(state in finals for state in order[1:])))
        if not table.moves[0] or table._automaton().is_finite():
            raise Error("a numeration system needs infinitely many valid words, apart from their leading zeros")
        return table

    def _automaton(self) -> vcsn.automaton:
        arcs = [(state, digit, target) for state, moves in enumerate(self.moves) for digit, target in moves.items()]
        finals = [state for state, is_final in enumerate(self.are_final) if is_final]
        return wrap(_core.Context.parse("lal, b")).from_transitions(arcs, [0], finals)


def _are_digits(letters: Iterable[str]) -> bool:
    return all(letter.isascii() and letter.isdigit() for letter in letters)


@functools.cache
def _built_in(system: str) -> Table:
    return Table.of(wrap(_core.Context.parse("lal, b")).regex(_BUILT_IN[system]).automaton())


class numeration:
    """A way to write integers as words. It is equal to its name.

    The name is `msd_` or `lsd_`, for the most or the least significant digit first, and then a base k, `neg_k`,
    `fib`, `trib`, `pell` or `nara`. Any other system needs `valid`, the automaton of its valid words in that
    order of digits: n is then the n-th of them in radix order, counting from 0, and leading zeros are padding.

    >>> vcsn.numeration("msd_fib").digits(12)
    [1, 0, 1, 0, 1]
    >>> vcsn.numeration("msd_bijective", vcsn.B.regex("[12]*").automaton()).digits(5)
    [2, 1]
    """

    __slots__ = ("_base", "_counts", "_is_lsd", "_table", "_text", "name")

    def __init__(self, name: str, valid: vcsn.automaton | None = None) -> None:
        found = re.fullmatch(r"(msd|lsd)_(\w+)(?::(.*))?", text("the name of a system", name))
        if found is None:
            raise Error(f"a numeration system is a name such as msd_2 or lsd_fib, not {name!r}")
        order, system, table = found.groups()
        self.name: str = f"{order}_{system}"
        self._is_lsd = order == "lsd"
        is_base = re.fullmatch(r"(neg_)?[0-9]{1,9}", system)
        self._base = int(system.replace("neg_", "-")) if is_base else None
        self._table = _built_in(system) if system in _BUILT_IN else None
        self._text = self.name
        # For each length so far, the number of words from each state of the table.
        self._counts: list[list[int]] = []
        if valid is not None or table is not None:
            if is_base or self._table:
                raise Error(f"{self.name} is built in: give other valid words another name")
            words = None if valid is None else wrap(core_of("the valid words", valid, _core.Automaton))
            self._table = (
                Table.parse(table) if words is None else Table.of(words.transpose() if self._is_lsd else words)
            )
            self._text = f"{self.name}:{self._table}"

    def digits(self, number: int) -> list[int]:
        """The word of an integer, in the order in which it is read. That of 0 is empty.

        Cost: quadratic in its length.

        >>> vcsn.numeration("lsd_2").digits(6)
        [0, 1, 1]
        """
        return self._most_first(long_integer("the number", number))[:: -1 if self._is_lsd else 1]

    def _digits(self) -> list[int] | None:
        if self._base:
            check("expression_size", abs(self._base))
            return list(range(abs(self._base)))
        return None if self._table is None else sorted({0}.union(*self._table.moves))

    def _known_digits(self, operation: str) -> list[int]:
        if self._base in (0, 1, -1):
            raise Error("the base must be at least 2")
        digits = self._digits()
        if digits is None:
            raise MissingStructureError(
                f"{operation} needs the valid words of {self.name}, which is not built in: give them, as in "
                f"with_numeration(vcsn.numeration({self.name!r}, automaton))"
            )
        return digits

    def _words(self, operation: str) -> Table:
        """Of a system in which numbers are in the radix order of their words."""
        digits = self._known_digits(operation)
        if self._table is not None:
            return self._table
        if self._base is not None and self._base < 0:
            raise MissingStructureError(f"{operation} needs a system whose words are in order, unlike {self.name}")
        return Table((dict.fromkeys(digits[1:], 1), dict.fromkeys(digits, 1)), (True, True))

    def _count(self, length: int) -> list[int]:
        table, counts = self._words("counting"), self._counts
        if length >= len(counts):
            # A new list, so that another thread never sees a part of it.
            counts = list(counts) or [list(map(int, table.are_final))]
            check("expression_size", length * len(table.moves))
            while len(counts) <= 2 * length:
                counts.append([sum(counts[-1][target] for target in moves.values()) for moves in table.moves])
            self._counts = counts
        return counts[length]

    def _most_first(self, number: int) -> list[int]:
        base = self._base
        if base is None or abs(base) < 2:
            self._known_digits("writing a number")
        if number < 0 and not (base and base < 0):
            raise Error(f"{self.name} has no word for the negative number {number}")
        word = []
        if base == 2:
            return list(map(int, f"{number:b}")) if number else []
        if base:
            while number:
                word.append(number % abs(base))
                number = (number - word[-1]) // base
            return word[::-1]
        length = 0
        while number >= (shorter := self._count(length)[0]):
            number -= shorter
            length += 1
        table, state = self._words("writing a number"), 0
        for rest in reversed(range(length)):
            counts = self._count(rest)
            for digit, target in table.moves[state].items():
                if number < counts[target]:
                    word.append(digit)
                    state = target
                    break
                number -= counts[target]
        return word

    def _value(self, word: Sequence[int]) -> int | None:
        """The number of a word, most significant digit first, or `None` if it is not valid."""
        if self._base is not None and self._base >= 2:
            number = 0
            for digit in word:
                number = number * self._base + digit
            return number if all(0 <= digit < self._base for digit in word) else None
        table, state = self._words("reading a number"), 0
        word = word[next((place for place, digit in enumerate(word) if digit), len(word)) :]
        number = sum(self._count(length)[0] for length in range(len(word)))
        for place, digit in enumerate(word, 1):
            if digit not in table.moves[state]:
                return None
            counts = self._count(len(word) - place)
            number += sum(counts[target] for less, target in table.moves[state].items() if less < digit)
            state = table.moves[state][digit]
        return number if table.are_final[state] else None

    def __eq__(self, other: object) -> bool:
        if isinstance(other, numeration):
            return self._text == other._text
        return self.name == other if isinstance(other, str) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return numeration, (self._text,)


numeration.__module__ = "vcsn"
_stored = functools.lru_cache(maxsize=64)(numeration)


def system_of(value: object) -> numeration | None:
    """A system as a user gave it."""
    if value is None or isinstance(value, numeration):
        return value
    if isinstance(value, str):
        return _stored(value)
    if not wraps(value, _core.Automaton, _core.Expression):
        raise ArgumentError(f"a numeration system is a name or an automaton, not {type(value).__name__}")
    valid: Any = value
    valid = valid.automaton()
    is_lsd = (valid._core.context().numerations()[0] or "").startswith("lsd")
    table = str(Table.of(valid.transpose() if is_lsd else valid))
    return _stored(f"{'lsd' if is_lsd else 'msd'}_custom{zlib.crc32(table.encode()):08x}:{table}")


def systems_of(context: _core.Context) -> list[numeration | None]:
    return [None if system is None else _stored(system) for system in context.numerations()]


def chosen_system(context: _core.Context, base: int | None, given: object) -> tuple[numeration, bool]:
    """The system in which to build a sequence, and whether the user or the context stated it."""
    if base is not None and given is not None:
        raise ArgumentError("give either a base or a numeration system, not both")
    system = system_of(given) or systems_of(context)[0]
    if base is not None or system is None:
        return _stored(f"{'lsd' if system and system._is_lsd else 'msd'}_{2 if base is None else base}"), bool(system)
    return system, True


def _letters_of(context: _core.Context) -> list[list[str]]:
    tapes = len(context.numerations())
    return [context.letters()] if tapes == 1 else [context.project(tape).letters() for tape in range(tapes)]


def with_systems(core: _core.Automaton, systems: list[numeration | None]) -> _core.Automaton:
    """With one system for all tapes, or one for each. The alphabets take in their digits."""
    context = core.context()
    letters = _letters_of(context)
    systems = systems * len(letters) if len(systems) == 1 else systems
    if len(systems) != len(letters):
        raise ArgumentError(f"expected one numeration system, or one for each of {len(letters)} tapes")
    alphabets = []
    for system, used in zip(systems, letters, strict=True):
        digits = [str(digit) for digit in (system and system._digits()) or []]
        if digits and (others := sorted(set(used) - set(digits))):
            raise Error(f"the letter {others[0]} is no digit of {system}")
        alphabets.append(
            f"letterset<string_letters({','.join(digits)})>" if len(digits) > 10 else f"lal({''.join(digits)})"
        )
    digits_alone = _core.Context.parse(f"lat<{', '.join(alphabets)}>, b" if len(letters) > 1 else f"{alphabets[0]}, b")
    has_all = all(len(used) >= len((s and s._digits()) or []) for s, used in zip(systems, letters, strict=True))
    grown = context if has_all else context.grown(digits_alone.with_weights_of(context))
    return _core.convert(core, grown.with_numerations([system._text if system else None for system in systems]))


def reading_systems(context: _core.Context, operation: str) -> list[numeration]:
    """The system of each tape. One that has none is read in the base that its digits suggest."""
    systems = []
    for system, letters in zip(systems_of(context), _letters_of(context), strict=True):
        if not context.is_in_step() or not _are_digits(letters):
            raise MissingStructureError(f"{operation} needs letters that are digits")
        systems.append(system or _stored(f"msd_{max(2, 1 + max(map(int, letters), default=0))}"))
    return systems


def reading_system(context: _core.Context, operation: str, base: int | None = None) -> numeration:
    """That of the one tape, or else the `base` in its order of digits."""
    if (tapes := len(context.numerations())) != 1:
        raise MissingStructureError(f"{operation} needs one tape, not {tapes}: use count() or project() first")
    (system,) = reading_systems(context, operation)
    if base is not None:
        system = _stored(f"{system.name[:3]}_{base}")
    system._known_digits(operation)
    return system


def _valid_words(context: _core.Context, may_stop_anywhere: bool) -> vcsn.automaton | None:
    """The words that are valid on each tape whose system has invalid ones, in a Boolean copy of `context`."""
    systems = systems_of(context)
    if not any(system and system._table for system in systems) or not context.is_in_step():
        return None
    boolean = wrap(context.with_weightset("b"))
    columns = [letter.split("|") for letter in context.letters()]
    valid = None
    for tape, system in enumerate(systems):
        if system is None or system._table is None:
            continue
        moves = [{0: 0} | system._table.moves[0], *system._table.moves[1:]]
        arcs = [
            (state, "|".join(digits), targets[int(digits[tape])])
            for state, targets in enumerate(moves)
            for digits in columns
            if int(digits[tape]) in targets
        ]
        finals = [state for state, is_final in enumerate(system._table.are_final) if is_final]
        if system._is_lsd:
            own = boolean.from_transitions([(q, x, p) for p, x, q in arcs], finals, [0]).determinize()
        else:
            own = boolean.from_transitions(arcs, [0], finals)
        valid = own if valid is None else valid & own
    assert valid is not None
    return (valid.trim().prefix() if may_stop_anywhere else valid).minimize().strip()


def on_valid_words(automaton: vcsn.automaton) -> vcsn.automaton:
    """The same series, but 0 on the words that stand for no number."""
    valid = _valid_words(automaton._core.context(), may_stop_anywhere=False)
    return automaton if valid is None else (automaton & valid).trim().strip()


def for_walnut(core: _core.Automaton) -> tuple[_core.Automaton, str]:
    """What to write, and in which format. A word on one tape gets a path for every valid word and for no other,
    as in Walnut's own library. On more tapes that would take more states than the minimal automata that are published.
    """
    context, word = core.context(), wrap(core)
    is_word = len(context.numerations()) == 1 and (context.has_outputs() or not context.facts().is_boolean)
    valid = _valid_words(context, may_stop_anywhere=True) if is_word and word.is_deterministic() else None
    if valid is None:
        return core, "walnut"
    return (word.strip().complete() & valid).strip()._core, "walnut,partial"
