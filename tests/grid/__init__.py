"""The grid of laws: every public method of automata and expressions, on every kind of operand.

`axes.py` draws the operands, `naive.py` is the oracle, `cell.py` runs one law on one draw, and the
files `laws_*.py` state the laws. `python -m grid SECONDS`, from `tests`, runs it at length.
"""
