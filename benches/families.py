"""Benchmark families of automata, as plain data and as daut text.

A family returns (context, initial, transitions, final): `initial` and `final` map
states to weights, `transitions` lists (source, letter, weight, target). A weight of
None is the weightset's one.
"""

import random
from collections import Counter


def daut(automaton):
    context, initial, transitions, final = automaton

    def weight(w):
        return "" if w is None else f"<{w}>"

    lines = [f'context = "{context}"']
    lines += [f"$ -> {q} {weight(w)}" for q, w in initial.items()]
    lines += [f"{p} -> {q} {weight(w)}{a}" for p, a, w, q in transitions]
    lines += [f"{q} -> $ {weight(w)}" for q, w in final.items()]
    return "\n".join(lines)


def fibonacci(k):
    """One circuit labelled by the k-th Fibonacci word: already minimal, n log n for Hopcroft."""
    word, previous = "a", "b"
    for _ in range(k):
        word, previous = word + previous, word
    n = len(word)
    transitions = [(i, a, None, (i + 1) % n) for i, a in enumerate(word)]
    return "lal_char(ab), b", {0: None}, transitions, dict.fromkeys(range(n))


def railroad(n, weightset="z"):
    """n pairs of states in a row; the quotient has n states. Quadratic without 'all but the largest'."""
    weights = {"z": (2, -1, 3, -2), "zmin": (1, 2, 3, 1), "b": (None,) * 4}[weightset]
    transitions = [(2 * p + i // 2, "a", w, 2 * p + 2 + i % 2) for p in range(n - 1) for i, w in enumerate(weights)]
    ends = dict.fromkeys((2 * n - 2, 2 * n - 1))
    return f"lal_char(a), {weightset}", {0: None, 1: None}, transitions, ends


def doubled_dfa(n, letters="abcd", seed=0):
    """A trim random DFA of 2n states that covers one of n states."""
    rng = random.Random(seed)
    transitions = []
    for a in letters:
        for p in range(n):
            q = rng.randrange(n)
            for s in (p, p + n):
                target = (s + 1) % (2 * n) if a == letters[0] else q + n * rng.randrange(2)
                transitions.append((s, a, None, target))
    final = [0] + [q for q in range(1, n) if rng.random() < 0.5]
    final += [q + n for q in final]
    return f"lal_char({letters}), b", {0: None}, transitions, dict.fromkeys(final)


def hidden_rank(rank, n, weightset="q", seed=0):
    """n states and rank `rank`, mixed by integer changes of basis so that no two states merge."""
    rng = random.Random(seed)

    def entry(i, j):
        return rng.randint(-2, 2) if i >= rank or j < rank else 0

    matrices = {a: [[entry(i, j) for j in range(n)] for i in range(n)] for a in "ab"}
    initial = [rng.randint(1, 3) if i < rank else 0 for i in range(n)]
    final = [rng.randint(1, 3) for _ in range(n)]
    for _ in range(2 * n):
        i, j = rng.sample(range(n), 2)
        for m in matrices.values():
            m[i] = [x + y for x, y in zip(m[i], m[j], strict=False)]
            for row in m:
                row[j] -= row[i]
        final[i] += final[j]
        initial[j] -= initial[i]
    transitions = [(i, a, w, j) for a, m in matrices.items() for i, row in enumerate(m) for j, w in enumerate(row) if w]
    return f"lal_char(ab), {weightset}", _support(initial), transitions, _support(final)


def low_rank(rank, n, weightset="q", seed=0):
    """Dense products C_a B with B of `rank` rows: the reduced weights have hundreds of bits."""
    rng = random.Random(seed)

    def matrix(rows, columns):
        return [[rng.randint(-9, 9) for _ in range(columns)] for _ in range(rows)]

    columns = list(zip(*matrix(rank, n), strict=False))

    def times_b(row):
        return _support([sum(x * y for x, y in zip(row, column, strict=False)) for column in columns])

    transitions = [(i, a, w, j) for a in "ab" for i, row in enumerate(matrix(n, rank)) for j, w in times_b(row).items()]
    initial, final = times_b(matrix(1, rank)[0]), _support(matrix(1, n)[0])
    return f"lal_char(ab), {weightset}", initial, transitions, final


def walnut_counting(lines, keep, weightset="q"):
    """The series that counts, for the tapes in `keep`, the accepted values of the other tapes.

    `lines` is a Walnut automaton with single-digit letters, most significant digit first.
    The initial vector is moved along the all-zero letter until it no longer changes, so that
    witnesses longer than the input are counted.
    """
    counts, final, state = Counter(), {}, None
    for line in list(lines)[1:]:
        if "->" in line:
            digits, target = line.split("->")
            digits = digits.split()
            counts[state, "|".join(digits[i] for i in keep), int(target)] += 1
        elif line.strip():
            state, output = map(int, line.split())
            if output:
                final[state] = output
    zero = "|".join("0" * len(keep))
    padding = [(p, w, q) for (p, a, q), w in counts.items() if a == zero]
    initial, following = None, Counter({0: 1})
    while initial != following:
        initial, following = following, Counter()
        for p, w, q in padding:
            if p in initial:
                following[q] += initial[p] * w
    digits = "".join(sorted({d for _, a, _ in counts for d in a.split("|")}))
    tapes = ", ".join([f"lal_char({digits})"] * len(keep))
    labelset = f"lat<{tapes}>" if len(keep) > 1 else tapes
    transitions = [(p, a, w, q) for (p, a, q), w in counts.items()]
    return f"{labelset}, {weightset}", dict(initial), transitions, final


def _support(vector):
    return {i: w for i, w in enumerate(vector) if w}


def doubled_nfa(n, weightset="b", seed=0):
    """2n states with three successors a letter, that cover a random automaton of n states."""
    rng, transitions = random.Random(seed), []
    for p in range(n):
        for a in "ab":
            for q in rng.sample(range(n), 3):
                weight = 1 if weightset == "b" else rng.randint(1, 3)
                transitions += [(source, a, weight, q + n * rng.randrange(2)) for source in (p, p + n)]
    final = {q + copy: 1 for q in range(n) if rng.random() < 0.5 for copy in (0, n)}
    return f"lal_char(ab), {weightset}", {0: 1}, transitions, final


def sparse(n, weightset, letters="ab", degree=3, pool=(1, 2, 3, -1, -2), seed=0):
    """`degree` random successors for each state and letter, with weights from `pool`."""
    rng = random.Random(seed)
    transitions = [(p, a, rng.choice(pool), rng.randrange(n)) for p in range(n) for a in letters for _ in range(degree)]
    final = {q: rng.choice(pool) for q in range(n) if rng.random() < 0.3}
    return f"lal_char({letters}), {weightset}", {0: rng.choice(pool)}, transitions, final
