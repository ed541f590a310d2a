"""The jobs of a probabilistic model, beside numpy, scipy and hmmlearn: races for versus.py.
Run alone, it compares what is learned from samples."""

import statistics
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from hmmlearn.hmm import CategoricalHMM

import vcsn
from harness import header, race, row, timed

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import double_models as models


def sums():
    dice, size = np.random.default_rng(0), 500
    silent, loud = (dice.random((size, size)) / (1.2 * size) for _ in range(2))
    final, identity = dice.random(size), np.eye(size)
    dense = models.Model(identity[0], {0: silent + loud}, final).build()
    name = "`weight_series`, 500 dense states"
    yield race(name, "numpy", dense.weight_series, lambda: np.linalg.solve(identity - silent - loud, final)[0])

    def pushed():
        ahead = np.linalg.solve(identity - silent - loud, final)
        return (silent + loud) * ahead / ahead[:, None]

    yield race("`push_weights`, 500 dense states", "numpy", dense.push_weights, pushed)
    sources, targets = np.divmod(np.arange(size * size), size)
    columns = [np.tile(sources, 2), np.repeat(["", "a"], size * size), np.append(silent, loud), np.tile(targets, 2)]
    nullable = vcsn.context("lan(a), r").from_transitions(columns, [0], [1])
    yield race("`proper`, 500 dense states", "numpy", nullable.proper, lambda: np.linalg.solve(identity - silent, loud))

    line = scipy.sparse.diags([0.25, 0.25], [-1, 1], shape=(100, 100))
    steps, ones = scipy.sparse.kronsum(line, line).tocsc(), np.ones(10_000)
    grid = vcsn.context("lal(a), r").from_matrices(np.arange(10_000) == 5050, {"a": steps}, ones)
    system = scipy.sparse.identity(10_000, format="csc") - steps
    name = "`weight_series`, a walk on a grid of 100 × 100"
    yield race(name, "scipy", grid.weight_series, lambda: scipy.sparse.linalg.spsolve(system, ones))

    model = models.dense_markov(dice, 60, 10, stop=0.1)[2]

    def hankel():
        rows, columns = [model.initial[None]], [model.final[:, None]]
        for _ in range(3):
            rows.append(np.stack([rows[-1] @ m for m in model.matrices.values()], 1).reshape(-1, 60))
            columns.append(np.hstack([m @ columns[-1] for m in model.matrices.values()]))
        return np.vstack(rows) @ np.hstack(columns)

    a = model.lettered()
    yield race("`hankel_matrix(3)`, 60 states, 10 letters", "numpy", lambda: a.hankel_matrix(3), hankel)


def words():
    for states in (10, 30, 100):
        dice = np.random.default_rng(states)
        moves, emits, model = models.dense_markov(dice, states)
        peer = CategoricalHMM(states, implementation="scaling")
        peer.startprob_, peer.transmat_, peer.emissionprob_ = model.initial, moves, emits
        symbols = dice.integers(4, size=(20_000, 1))
        a, text = model.lettered(), "".join("abcd"[symbol] for symbol in symbols[:, 0])
        assert np.isclose(a.log_weights([text])[0], peer.score(symbols), rtol=1e-10)
        where = f"{states} states, 20,000 letters"
        yield race(f"`log_weights`, {where}", "hmmlearn", lambda: a.log_weights([text]), lambda: peer.score(symbols))
        yield race(f"`best_path`, {where}", "hmmlearn", lambda: a.best_path(text), lambda: peer.decode(symbols))
        yield race(
            f"`posteriors`, {where}", "hmmlearn", lambda: a.posteriors(text), lambda: peer.predict_proba(symbols)
        )


def distances():
    dice = np.random.default_rng(0)
    left, right = (models.dense_markov(dice, 70, stop=0.1)[2] for _ in range(2))
    a, b = left.lettered(), right.lettered()

    def by_kronecker(x, y):
        system = sum(np.kron(x.matrices[letter], y.matrices[letter]) for letter in x.matrices)
        return np.kron(x.initial, y.initial) @ np.linalg.solve(np.eye(4900) - system, np.kron(x.final, y.final))

    yield race("`inner`, 70 states, 4 letters", "numpy", lambda: a.inner(b), lambda: by_kronecker(left, right), 2)
    yield race(
        "`distance`, 70 states, 4 letters",
        "numpy",
        lambda: a.distance(b),
        lambda: (by_kronecker(left, left) - 2 * by_kronecker(left, right) + by_kronecker(right, right)) ** 0.5,
        2,
    )
    system = models.dense_markov(dice, 60, 1, stop=0.01)[2]

    def singular_values():
        futures = scipy.linalg.solve_discrete_lyapunov(system.matrices[0], np.outer(system.final, system.final))
        pasts = scipy.linalg.solve_discrete_lyapunov(system.matrices[0].T, np.outer(system.initial, system.initial))
        return np.abs(np.linalg.eigvals(futures @ pasts)) ** 0.5

    name = "`hankel_singular_values`, 60 states, 1 letter"
    yield race(name, "scipy", system.build().hankel_singular_values, singular_values)
    moves = dice.integers(20_000, size=(20_000, 5))
    shares = dice.dirichlet(np.ones(5), 20_000)
    # Each state has a twin, and splits each of its chances between two twins.
    parts = dice.uniform(0.2, 0.8, (2, 20_000, 5))
    columns = [
        np.concatenate([np.repeat(2 * np.arange(20_000) + twin, 5) for twin in (0, 0, 1, 1)]),
        np.full(400_000, "a"),
        np.concatenate([(shares * part).ravel() for part in (parts[0], 1 - parts[0], parts[1], 1 - parts[1])]),
        np.concatenate([2 * moves.ravel() + twin for twin in (0, 1, 0, 1)]),
    ]
    chain = vcsn.context("lal(a), r").from_transitions(columns, [0], range(1000))
    name = "`min_quotient(tolerance=1e-9)`, 40,000 states"
    yield race(name, "ours, with no tolerance", lambda: chain.min_quotient(tolerance=1e-9), chain.min_quotient)


def by_counts_of_factors(sample, letters, states):
    """The textbook method: a Hankel block of the counts of the 500 commonest factors, scaled by frequency."""
    counts = Counter()
    for word, count in Counter(sample).items():
        for start in range(len(word) + 1):
            for end in range(start, min(len(word), start + 9) + 1):
                counts[word[start:end]] += count / len(sample)
    basis = [factor for factor, _ in counts.most_common() if len(factor) <= 4][:500]
    blocks = {x: np.array([[counts.get(u + x + v, 0) for v in basis] for u in basis]) for x in ("", *letters)}
    scales = blocks[""][0] ** -0.5
    left, values, right = np.linalg.svd(scales[:, None] * blocks[""] * scales)
    left, right = (left[:, :states] / values[:states]).T * scales, scales[:, None] * right[:states].T
    matrices = {x: left @ blocks[x] @ right for x in letters}
    # From the counts of factors back to the chances of words.
    stop = np.eye(len(left)) - sum(matrices.values())
    ends = blocks[""][0] @ right @ stop, stop @ left @ blocks[""][:, 0]
    return vcsn.context(f"lal({letters}), r").from_matrices(ends[0], matrices, ends[1])


def learning():
    results = []
    for states in range(6, 31, 2):
        dice = np.random.default_rng(1000 + states)
        source = models.sparse_source(dice, states, int(dice.integers(4, 11)))
        sample, fresh = (models.drawn_words(source, count, dice) for count in (20_000, 5000))
        truth = source.lettered()
        ours, seconds = timed(lambda: truth.context().learn(sample))
        theirs, peer_seconds = timed(lambda: by_counts_of_factors(sample, "".join(truth.context().letters()), states))
        excesses = [
            100 * (x.log_weights(fresh, 0.01).sum() / truth.log_weights(fresh).sum() - 1) for x in (ours, theirs)
        ]
        results.append((excesses[0], seconds, excesses[1], peer_seconds))
    header("13 sources", "excess log-loss, %", "seconds", "numpy's excess, %", "numpy's seconds")
    for name, summary in (("median", statistics.median), ("worst", max)):
        row(name, *(f"{summary(column):.2f}" for column in zip(*results, strict=True)))


if __name__ == "__main__":
    learning()
