"""All the laws, and the public methods that have none, each with the reason."""

from grid import (  # noqa: F401
    laws_decisions,
    laws_expressions,
    laws_forms,
    laws_likelihoods,
    laws_operations,
    laws_sequences,
    laws_texts,
    laws_words,
)
from grid.cell import LAWS

__all__ = ["LAWS", "WITHOUT_LAW"]

_PICTURE = "a picture says nothing of weights; test_classroom.py and test_formats.py look at them"

WITHOUT_LAW = {
    **dict.fromkeys(
        ["automaton.SVG", "automaton.draw", "expression.SVG", "expression.svg", "expression.dot"], _PICTURE
    ),
    **dict.fromkeys(["automaton.type", "expression.type"], "it only spells the context"),
    "expression.identities_list": "a list of names, which is an axis of the grid",
    "expression.project": "it is a rewriting of the tree, and no operation on series, as its docstring says",
}
