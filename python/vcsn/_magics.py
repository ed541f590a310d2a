"""The `%%automaton` cell magic."""

from __future__ import annotations

from typing import Any

from vcsn._automaton import automaton as Automaton
from vcsn._errors import Error


def register(shell: Any) -> None:
    def automaton(line: str, cell: str) -> Automaton:
        """%%automaton [-s | --strip] [name] [format]

        Reads the cell as an automaton, shows it, and stores it in the variable `name`.
        With -s, the names of the states are dropped.
        """
        words = line.split()
        arguments = [word for word in words if word not in ("-s", "--strip")]
        if len(arguments) > 2 or not all(word.isidentifier() for word in arguments):
            raise Error(f"expected %%automaton [-s | --strip] [name] [format], found {line.strip()!r}")
        name, format = (*arguments, "", "")[:2]
        result = Automaton(cell, format or "auto", strip=len(arguments) < len(words))
        if name:
            shell.user_ns[name] = result
        return result

    shell.register_magic_function(automaton, "cell")
