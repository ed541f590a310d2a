"""Every job that a peer also does, side by side in one run, our worst first.

Usage: python benches/versus.py [GROUP...], where a group is a part of one of the names in GROUPS.
"""

import doubles
import everyday
import grammars
import minimization
import nondeterministic
import probabilities
import transducers
from harness import header, in_child, row, wanted

GROUPS = {
    "membership": everyday.membership,
    "constructions": everyday.constructions,
    "word lists": everyday.word_lists,
    "files": everyday.files,
    "minimization": minimization.races,
    "transducers": transducers.races,
    "sequentialize": grammars.sequentialized,
    "grammars": grammars.races,
    "inclusion": nondeterministic.inclusion,
    "simulation": nondeterministic.simulation,
    "doubles": doubles.races,
    "sums": probabilities.sums,
    "hmm": probabilities.words,
    "distances": probabilities.distances,
}


def races_of(group):
    return list(GROUPS[group]())


def figure(number):
    return f"{number:,.0f}" if number >= 100 else f"{float(f'{number:.2g}'):.10f}".rstrip("0").rstrip(".")


def main():
    races = [race for group in filter(wanted, GROUPS) for race in in_child(races_of, group)]
    header("work", "ms", "peer", "its ms", "times faster")
    for name, peer, ours, theirs in sorted(races, key=lambda race: race.theirs / race.ours):
        row(name, figure(1000 * ours), peer, figure(1000 * theirs), figure(theirs / ours))


if __name__ == "__main__":
    main()
