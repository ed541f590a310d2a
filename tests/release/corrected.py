"""The differences from a release that are meant. Each says what was wrong, and matches only that."""

import re


def weightsets(setup):
    return re.findall(r"vcsn\.context\('(?:lat<.*?>|nullableset<.*?>>|\w+(?:\(.*?\)|<.*?>)?), (.*?)'\)", setup)


def reason_for(kind, setup, call, old, new):
    rings = weightsets(setup)
    if kind in ("changed meaning", "twice the states") and len(set(rings)) == 2 and "b" in rings:
        return "a Boolean operand beside a weighted one counted its paths"
    if kind == "changed meaning" and re.search("a blank is read|ε is read", new["warning"]):
        return "the releases disagree on a blank or an ε, and a warning gives the reading"
    return None
