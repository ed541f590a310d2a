"""The differences from a release that are meant. Each says what was wrong, and matches only that."""

import ast
import re


def weightsets(setup):
    return re.findall(r"vcsn\.context\('(?:lat<.*?>|nullableset<.*?>>|\w+(?:\(.*?\)|<.*?>)?), (.*?)'\)", setup)


def reason_for(kind, setup, call, old, new):
    rings = weightsets(setup)
    if kind in ("changed meaning", "twice the states") and len(set(rings)) == 2 and "b" in rings:
        return "a Boolean operand beside a weighted one counted its paths"
    if kind == "changed meaning" and re.search("a blank is read|ε is read", new["warning"]):
        return "the releases disagree on a blank or an ε, and a warning gives the reading"
    if kind == "changed meaning" and "'none')" in setup and "lat<" in setup:
        return "with no identities, a tuple inside a product or a star lost its words"
    if kind == "changed meaning" and "{c}" in setup and len(set(re.findall(r"vcsn\.context\('.*?'\)", setup))) == 2:
        return "a complement took in the letters of the other operand"
    if kind == "newly refused" and "powers of the constant term" in new["refusal"]:
        return "a sum was given as an expression whose star has no value"
    if kind == "changed meaning" and re.search(r"shortest|lightest", call) and "lat<lal" in setup:
        return "pairs of one length are ordered tape by tape, as those of a transducer are"
    if kind == "changed meaning" and re.sub(r"(?m)^\d+\tInfinity\n", "", new["meaning"]) == old["meaning"]:
        return "an att text lost the states that have no transition"
    if kind == "changed meaning" and "('ε')" in call and "ε" in old["meaning"] and "ε" not in new["meaning"]:
        return "ε alone was printed for the empty word, and read back as a letter"
    if kind == "changed meaning" and call == "a.info()":
        was, now = (ast.literal_eval(outcome["meaning"]) for outcome in (old, new))
        if was.items() <= now.items():
            return "info() has gained keys, and the others keep their values"
    return None
