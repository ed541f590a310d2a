"""The command line."""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from vcsn import _files, _saving
from vcsn._automaton import automaton as Automaton
from vcsn._context import context as Context
from vcsn._core import __version__
from vcsn._errors import Error, warn

_EXAMPLES = {
    "reduce": "vcsn reduce -C 'lal_char(ab), q' -e '(<3>a+<5>b+<7>a)*'",
    "minimize": "vcsn minimize big.daut.xz -o small.json",
    "determinize": "vcsn determinize -r '(a|b)*abb'",
    "equivalent": "vcsn equivalent first.daut -e '(ab)*a'",
    "evaluate": "vcsn evaluate automaton.daut ab abb",
    "apply": "vcsn apply grammar.fst --symbols byte < sentences.txt",
    "convert": "vcsn convert -f dot < walnut.txt",
    "info": "vcsn info automaton.json",
    "draw": "vcsn draw -e '(a+b)*a' -o picture.svg",
}


# Messages speak of Python's arguments. These are their options here.
_OPTIONS = {
    "acceptor=": "--acceptor or --no-acceptor",
    "digits=": "--digits",
    "format=": "-I",
    "index=": "--index",
    "numeration=": "--numeration",
    "output_symbols=": "--output-symbols",
    "symbols=": "--symbols",
    "tolerance=": "--tolerance",
    "vcsn.context(": "-C",
    "weightset=": "--weightset",
}


def _with_options(message: object) -> str:
    """`message`, and the option for each argument that it names."""
    named = [name for name in _OPTIONS if re.search(rf"\b{re.escape(name)}", str(message))]
    options = ", ".join(f"{name.rstrip('(')} is {_OPTIONS[name]}" for name in named)
    return f"{message} (here, {options})" if named else str(message)


def _standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise Error("standard input is closed")
    return sys.stdin.buffer


def _table(name: str | None) -> str | Path | None:
    return name if name in (None, "byte", "utf8") else Path(str(name))


def _read(arguments: argparse.Namespace, name: str) -> Automaton:
    return Automaton(
        _files.read_stream(_standard_input()) if name == "-" else Path(name),
        arguments.input_format,
        symbols=_table(arguments.symbols),
        output_symbols=_table(arguments.output_symbols),
        acceptor=arguments.acceptor,
        weightset=arguments.weightset,
        index=int(arguments.index) if (arguments.index or "").isdecimal() else arguments.index,
        digits=arguments.digits,
        numeration=arguments.numeration,
    )


def _warn_of_reading_options(arguments: argparse.Namespace) -> None:
    for name in ("symbols", "output_symbols", "acceptor", "weightset", "index", "digits", "numeration"):
        if getattr(arguments, name) is not None:
            warn(f"--{name.replace('_', '-')} is for files, and is not used: -C gives the context of an expression")


def _load(arguments: argparse.Namespace, files: Sequence[str], count: int) -> list[Automaton]:
    """The automata of the files, of the expressions, and of standard input if one is missing."""
    expressions = arguments.expression or []
    if len(files) + len(expressions) == count - 1 and "-" not in files and not _standard_input().isatty():
        files = [*files, "-"]
    if len(files) + len(expressions) != count:
        raise Error(
            f"{arguments.command} takes {count} input{'s' * (count > 1)}: "
            "files, -e EXPRESSION, -r REGEX, or standard input"
        )
    if not files:
        _warn_of_reading_options(arguments)
    automata = [_read(arguments, name) for name in files]
    if arguments.context:
        automata = [automaton.automaton(Context(arguments.context)) for automaton in automata]
    context = Context(arguments.context or "lal_char, b")
    if automata and not arguments.context:
        context = automata[0].context()
    return automata + [read(context, text).automaton() for read, text in expressions]


def _print(data: bytes) -> None:
    """Writes all of `data`, or raises. An unbuffered stream may take a part and say nothing."""
    if sys.stdout is None:
        raise Error("standard output is closed")
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(data.decode(errors="surrogateescape"))
        return
    # Files are UTF-8, whatever the code page of the console.
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) or 0 :]
    sys.stdout.buffer.flush()


def _emit(arguments: argparse.Namespace, content: str | bytes) -> int:
    if arguments.output in (None, "-"):
        _print(_saving.encoded(content))
    else:
        _saving.write(_files.path_of(arguments.output), content)
    return 0


def _emit_automaton(arguments: argparse.Namespace, automaton: Automaton) -> int:
    if arguments.format == "regex":
        return _emit(arguments, automaton.expression().format("regex"))
    if arguments.output in (None, "-"):
        return _emit(arguments, automaton.format(arguments.format or "daut"))
    target = _files.path_of(arguments.output)
    automaton.save(target, arguments.format or ("daut" if _saving.is_stream(target) and not target.suffix else None))
    return 0


def _reduce(arguments: argparse.Namespace) -> int:
    """an equivalent automaton with the fewest states"""
    (automaton,) = _load(arguments, arguments.inputs, 1)
    return _emit_automaton(arguments, automaton.reduce(arguments.direction, tolerance=arguments.tolerance))


def _minimize(arguments: argparse.Namespace) -> int:
    """the minimal quotient"""
    return _emit_automaton(arguments, _load(arguments, arguments.inputs, 1)[0].minimize(arguments.algo))


def _determinize(arguments: argparse.Namespace) -> int:
    """an equivalent deterministic automaton"""
    (automaton,) = _load(arguments, arguments.inputs, 1)
    return _emit_automaton(arguments, automaton.realtime().determinize(tolerance=arguments.tolerance))


def _equivalent(arguments: argparse.Namespace) -> int:
    """exit 0 if two automata are equivalent; else print a separating word and exit 1"""
    first, second = _load(arguments, arguments.inputs, 2)
    word = first.distinguishing_word(second, tolerance=arguments.tolerance)
    _emit(arguments, "equivalent" if word is None else str(word))
    return int(word is not None)


def _evaluate(arguments: argparse.Namespace) -> int:
    """the weight of each word that follows the automaton on the command line"""
    split = 0 if arguments.expression else 1
    if len(arguments.inputs) <= split:
        raise Error("evaluate takes a file, - or -e EXPRESSION, then at least one word")
    (automaton,) = _load(arguments, arguments.inputs[:split], 1)
    return _emit(arguments, "\n".join(map(str, automaton.evaluate_many(arguments.inputs[split:]))))


def _apply(arguments: argparse.Namespace) -> int:
    """the best output of each line of standard input; an empty line, and the status 1, if there is none"""
    if "-" in arguments.inputs or not (arguments.inputs or arguments.expression):
        raise Error("apply reads its texts from standard input, so it takes a file or -e EXPRESSION")
    (transducer,) = _load(arguments, arguments.inputs, 1)
    content = _files.read_stream(_standard_input())
    if isinstance(content, bytes):
        raise Error("standard input is a binary file of OpenFst, not lines of text")
    lines = content.removesuffix("\n").split("\n") if content else []
    outputs = transducer.apply_many(lines)
    failures = [number for number, output in enumerate(outputs, 1) if output is None]
    _emit(arguments, "".join(f"{output or ''}\n" for output in outputs).encode(errors="surrogateescape"))
    broken = [number for number, output in enumerate(outputs, 1) if output and "\n" in output]
    if broken:
        warn(f"the output of line {broken[0]} has a line break, so later lines no longer match those of the input")
    if failures:
        warn(f"{len(failures):,} of {len(lines):,} lines have no output; the first is line {failures[0]}")
    return int(bool(failures))


def _convert(arguments: argparse.Namespace) -> int:
    """the same automaton in another format"""
    return _emit_automaton(arguments, _load(arguments, arguments.inputs, 1)[0])


def _info(arguments: argparse.Namespace) -> int:
    """counts and properties"""
    facts = _load(arguments, arguments.inputs, 1)[0].info()
    return _emit(arguments, "\n".join(f"{name}: {value}" for name, value in facts.items()))


def _draw(arguments: argparse.Namespace) -> int:
    """a picture, in SVG, or in PNG or PDF as the extension says"""
    format = os.path.splitext(arguments.output or "")[1].lower()[1:] or "svg"
    if format not in ("svg", "png", "pdf"):
        raise Error(f"{arguments.output}: pictures are in SVG, PNG or PDF; convert writes dot and tikz")
    return _emit(arguments, _load(arguments, arguments.inputs, 1)[0].format(format))


def _digits(text: str) -> list[int]:
    return [int(digit) for digit in text.replace(",", " ").split()]


def _subcommand(action: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
    name = action.__name__[1:]
    parser = argparse.ArgumentParser(
        f"vcsn {name}",
        description=action.__doc__,
        epilog=f"example:\n  {_EXAMPLES[name]}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(command=name, action=action)
    parser.add_argument("inputs", nargs="*", metavar="FILE", help="an automaton; - or nothing for standard input")
    for flags, read, what in (
        (("-e", "--expression"), Context.expression, "an expression"),
        (("-r", "--regex"), Context.regex, "a regular expression in the usual syntax"),
    ):
        paired = partial(lambda read, text: (read, text), read)
        parser.add_argument(
            *flags, action="append", dest="expression", type=paired, metavar="TEXT", help=f"{what}, in place of a file"
        )
    parser.add_argument("-C", "--context", help="the context of the inputs (default: a file's own, or 'lal_char, b')")
    parser.add_argument("-I", "--input-format", default="auto", metavar="FORMAT", help="by default, the content tells")
    parser.add_argument("--index", metavar="N", help="which automaton, in a file that holds several; or its key")
    parser.add_argument("--symbols", metavar="TABLE", help="a file with a symbol table of OpenFst, or byte, or utf8")
    parser.add_argument("--output-symbols", metavar="TABLE", help="the same for the second tape")
    parser.add_argument("--acceptor", action=argparse.BooleanOptionalAction, help="whether att lines have one label")
    parser.add_argument("--weightset", help="of a file that does not name it, such as log")
    parser.add_argument("--digits", type=_digits, metavar="0,1,2", help="of a numeration system that is not Walnut's")
    parser.add_argument("--numeration", metavar="SYSTEM", help="of the tapes, such as msd_2 or lsd_fib")
    parser.add_argument("-o", "--output", metavar="FILE", help="by default, standard output")
    if name in ("reduce", "minimize", "determinize", "convert"):
        parser.add_argument("-f", "--format", help="of the output; by default its extension tells, or daut")
    if name in ("reduce", "determinize", "equivalent"):
        parser.add_argument("--tolerance", type=float, help="for floating-point weights")
    if name == "reduce":
        parser.add_argument("--direction", default="auto", help="auto (default), right_left or left_right")
    if name == "minimize":
        parser.add_argument("--algo", default="auto", help="auto (default), dsa, pcsa, fpcsa, table, brzozowski, ...")
    return parser


def _with_joined_patterns(words: Sequence[str]) -> list[str]:
    """argparse takes a pattern such as `-?1` for an option, unless it is joined to its own."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("-r", "--regex") and word.startswith("-") and "--" not in joined:
            joined[-1] = f"--regex={word}"
        else:
            joined.append(word)
    return joined


def _parse(words: Sequence[str]) -> argparse.Namespace:
    actions = {
        action.__name__[1:]: action
        for action in (_reduce, _minimize, _determinize, _equivalent, _evaluate, _apply, _convert, _info, _draw)
    }
    summary = "\n".join(f"  {name:<13}{action.__doc__}" for name, action in actions.items())
    parser = argparse.ArgumentParser(
        "vcsn",
        usage="vcsn COMMAND [FILE ...] [-e EXPRESSION] [-r REGEX] [-C CONTEXT] [-o FILE]",
        description=f"Exact weighted automata. 'vcsn COMMAND --help' tells more.\n\ncommands:\n{summary}",
        epilog="examples:\n  " + "\n  ".join(_EXAMPLES.values()) + "\n\nAn error exits with 2.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=actions, metavar="COMMAND", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"vcsn-rs {__version__}")
    # Subparsers cannot take files on both sides of an option; two parsers can.
    return _subcommand(actions[parser.parse_args(words[:1]).command]).parse_intermixed_args(
        _with_joined_patterns(words[1:])
    )


def _complain(message: str) -> None:
    with contextlib.suppress(OSError, ValueError):
        if sys.stderr is not None:
            print(message, file=sys.stderr, flush=True)


def _drop_what_cannot_be_written() -> None:
    """Python flushes the streams at exit, where a failure would add a message and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parse(sys.argv[1:] if words is None else words)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: _complain(
                f"vcsn {arguments.command}: warning: {_with_options(text)}"
            )
            return int(arguments.action(arguments))
    except BrokenPipeError:
        # The reader left, as `head` does.
        return 141
    except (Error, OSError, UnicodeError, MemoryError) as error:
        _complain(f"vcsn {arguments.command}: {_with_options(error) or 'out of memory'}")
        return 2
    except KeyboardInterrupt:
        return 130
    finally:
        _drop_what_cannot_be_written()
