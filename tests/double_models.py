"""Automata over doubles as people bring them, and plain numpy to judge the answers by."""

from typing import NamedTuple

import numpy as np

import vcsn


class Model(NamedTuple):
    initial: np.ndarray
    matrices: dict
    final: np.ndarray

    def build(self):
        weightset = "c" if any(map(np.iscomplexobj, [self.initial, self.final, *self.matrices.values()])) else "r"
        return vcsn.context(f"lal<int>, {weightset}").from_matrices(*self)

    def lettered(self):
        """The automaton on the letters a, b, ..."""
        letters = "".join(chr(ord("a") + letter) for letter in self.matrices)
        matrices = dict(zip(letters, self.matrices.values(), strict=True))
        return vcsn.context(f"lal({letters}), r").from_matrices(self.initial, matrices, self.final)

    def mapped(self, change):
        return self._replace(matrices={letter: change(matrix) for letter, matrix in self.matrices.items()})

    def transposed(self):
        return Model(self.final, self.mapped(np.transpose).matrices, self.initial)

    def changed(self, basis, inverse):
        return Model(self.initial @ inverse, self.mapped(lambda m: basis @ m @ inverse).matrices, basis @ self.final)

    def renumbered(self, dice):
        order = dice.permutation(len(self.initial))
        return Model(self.initial[order], self.mapped(lambda m: m[order][:, order]).matrices, self.final[order])

    def weight(self, word):
        vector = self.initial
        for letter in word:
            vector = vector @ self.matrices[letter]
        return vector @ self.final


def model_of(automaton, letters):
    initial, matrices, final = automaton.linear_representation()
    matrices = {int(letter): matrix for letter, matrix in matrices.items()}
    return Model(initial, {x: matrices.get(x, np.zeros((len(initial),) * 2)) for x in letters}, final)


def worst_error(model, automaton, dice, words=6, length=300):
    """Beside the most that it could weigh, on prefixes of words drawn by their forward vectors."""
    other, worst = model_of(automaton, model.matrices), 0.0
    for _ in range(words):
        mine, theirs = model.initial, other.initial
        for _ in range(length):
            bound = np.abs(mine).sum() * np.abs(model.final).max()
            worst = np.maximum(worst, abs(mine @ model.final - theirs @ other.final) / bound)
            products = {letter: mine @ matrix for letter, matrix in model.matrices.items()}
            masses = np.array([np.abs(product).sum() for product in products.values()])
            if not masses.sum():
                break
            index = dice.choice(len(masses), p=masses / masses.sum())
            letter = list(products)[index]
            mine, theirs = products[letter] / masses[index], theirs @ other.matrices[letter] / masses[index]
    return worst


def krylov_reduction(model, tolerance=1e-10):
    """Block Krylov with numpy's SVD: a right pass, then a left one."""

    def left_pass(initial, matrices, final):
        if not np.linalg.norm(initial):
            return Model(initial[:0], {letter: np.zeros((0, 0)) for letter in matrices}, final[:0])
        basis = new = (initial / np.linalg.norm(initial))[None]
        scaled = [matrix / (np.abs(matrix).max() or 1) for matrix in matrices.values()]
        while len(new) and len(basis) < len(initial):
            block = np.vstack([new @ matrix for matrix in scaled])
            for _ in range(2):
                block -= block @ basis.conj().T @ basis
            _, values, rows = np.linalg.svd(block, full_matrices=False)
            new = rows[values > tolerance][: len(initial) - len(basis)]
            basis = np.vstack([basis, new])
        return Model(initial, matrices, final).changed(basis, basis.conj().T)

    return left_pass(*left_pass(*model.transposed()).transposed())


def hidden_markov(moves, emits, start, stop=0.1):
    matrices = {letter: (1 - stop) * emits[:, [letter]] * moves for letter in range(emits.shape[1])}
    return Model(start, matrices, np.full(len(start), stop))


def redundant(dice, states=20, letters=5):
    """A sparse hidden Markov model in which every third state moves as the one before it does."""
    moves = np.zeros((states, states))
    for state in range(states):
        if state % 3 == 2:
            moves[state] = moves[state - 1]
        else:
            moves[state, dice.choice(states, 3, replace=False)] = dice.dirichlet(np.ones(3))
    return hidden_markov(moves, dice.dirichlet(np.full(letters, 0.5), states), np.eye(states)[0])


def peaked(dice, states=12, letters=4):
    """Most probabilities are below 1e-30, and they spread over 80 orders of magnitude."""

    def distributions(count, size):
        rows = 10 ** -dice.uniform(30, 80, (count, size))
        for row in rows:
            row[dice.choice(size, dice.integers(1, 3))] = dice.uniform(0.1, 1)
            row[dice.integers(size)] += 10 ** -dice.uniform(0, 30)
        return rows / rows.sum(1, keepdims=True)

    return hidden_markov(distributions(states, states), distributions(states, letters), distributions(1, states)[0])


def trained(dice, states=10, letters=4, rounds=60):
    """Baum-Welch, with more states than the source of the data has."""
    source_moves, source_emits = dice.dirichlet(np.full(4, 0.3), 4), dice.dirichlet(np.full(letters, 0.3), 4)
    hidden, data = np.zeros(12, int), []
    for _ in range(15):
        data.append([dice.choice(letters, p=source_emits[state]) for state in hidden])
        hidden = [dice.choice(4, p=source_moves[state]) for state in hidden]
    data = np.array(data)
    start, moves = dice.dirichlet(np.ones(states)), dice.dirichlet(np.ones(states), states)
    emits = dice.dirichlet(np.ones(letters), states)
    for _ in range(rounds):
        seen = emits.T[data]
        forward, backward = np.empty(seen.shape), np.ones(seen.shape)
        forward[0] = start * seen[0]
        for time in range(1, len(data)):
            forward[time] = forward[time - 1] @ moves * seen[time]
            backward[-1 - time] = (backward[-time] * seen[-time]) @ moves.T
        forward /= forward[-1].sum(1)[:, None]
        visits = forward * backward
        counts = (
            visits[0].sum(0),
            np.einsum("twp,twq->pq", forward[:-1], (backward * seen)[1:]) * moves,
            np.array([visits[data == letter].sum(0) for letter in range(letters)]).T,
        )
        start, moves, emits = ((x + 1e-300) / (x + 1e-300).sum(-1, keepdims=True) for x in counts)
    return hidden_markov(moves, emits, start)


def chain(dice, states=80):
    """A Markov chain on one letter, with two transitions from each state."""
    matrix = np.zeros((states, states))
    for row in matrix:
        np.add.at(row, dice.integers(states, size=2), dice.dirichlet(np.ones(2)))
    final = (dice.random(states) < 0.3) * 1.0
    final[0] = 1
    return Model(np.eye(states)[0], {0: matrix}, final)


def hidden(dice, states=60, rank=20, orthogonal=True, imaginary=False):
    """Of the states past `rank`, half have no future and half no past; a change of basis hides it."""

    def normal(*shape):
        return dice.normal(size=shape) + 1j * dice.normal(size=shape) if imaginary else dice.normal(size=shape)

    middle, matrices = (states + rank) // 2, {}
    for letter in range(2):
        matrix = normal(states, states) / states**0.5
        matrix[:rank, :rank] *= (states / rank) ** 0.5
        matrix[:middle, middle:] = matrix[rank:middle, :rank] = 0
        matrices[letter] = matrix
    initial, final, basis = normal(states), normal(states), normal(states, states)
    initial[middle:] = final[rank:middle] = 0
    basis = np.linalg.qr(basis)[0] if orthogonal else basis
    return Model(initial, matrices, final).changed(basis, np.linalg.inv(basis))


def failures(rates):
    """Components that fail independently, one at a step. A word of length n weighs the chance that the last
    of them fails at step n + 1."""
    size = 2 ** len(rates) - 1
    steps = np.zeros((size, size + 1))
    for down in range(size):
        for index, rate in enumerate(rates):
            if not down >> index & 1:
                steps[down, down | 1 << index] = rate
        steps[down, down] = 1 - steps[down].sum()
    return Model(np.eye(size)[0], {0: steps[:, :size]}, steps[:, size])


def slow(dice):
    """Three to five components whose rates are alike, between 1e-3 and 1e-7."""
    return failures(10 ** -dice.uniform(3, 7) * dice.uniform(1, 5, dice.integers(3, 6)))


def stiff(dice):
    """Four components whose rates spread over five orders of magnitude."""
    return failures(10 ** -dice.uniform(1.5, 6.5, 4))


def queue(up, size):
    """A queue that grows with the chance `up`, until it overflows."""
    steps = np.diag(np.full(size - 1, up), 1) + np.diag(np.full(size - 1, 1 - up), -1)
    steps[0, 0] = 1 - up
    return Model(np.eye(size)[0], {0: steps}, up * np.eye(size)[-1])


def sparse_source(dice, states, letters):
    """A probabilistic automaton as in the PAutomaC competition: each state has some of the letters, each with
    a few targets, and a third of the states may stop."""
    matrices = {letter: np.zeros((states, states)) for letter in range(letters)}
    final = np.where(dice.random(states) < 1 / 3, dice.uniform(0.1, 0.5, states), 0)
    final[-1] = 0.3
    for state in range(states):
        chosen = dice.choice(letters, dice.integers(2, letters // 2 + 2), replace=False)
        for letter, chance in zip(chosen, dice.dirichlet(np.ones(len(chosen))), strict=True):
            targets = dice.choice(states, dice.integers(1, 4), replace=False)
            matrices[letter][state, targets] = chance * dice.dirichlet(np.ones(len(targets)))
        # So that every state is reached, and reaches the end.
        matrices[chosen[0]][state, (state + 1) % states] += 0.1
        for matrix in matrices.values():
            matrix[state] *= (1 - final[state]) / 1.1
    return Model(np.eye(states)[0], matrices, final)


def drawn_words(model, count, dice):
    """Words of a probabilistic automaton on the letters 0, 1, ..., as texts in a, b, ..."""
    size = len(model.final)
    thresholds = np.hstack([*model.matrices.values(), model.final[:, None]]).cumsum(1)
    states, alive = dice.choice(size, count, p=model.initial), np.arange(count)
    words = [""] * count
    while len(alive):
        moves = (thresholds[states] < dice.random((len(alive), 1)) * thresholds[states, -1:]).sum(1)
        goes_on = moves < thresholds.shape[1] - 1
        alive, (letters, states) = alive[goes_on], np.divmod(moves[goes_on], size)
        for index, letter in zip(alive.tolist(), letters.tolist(), strict=True):
            words[index] += chr(ord("a") + letter)
    return words


def dense_markov(dice, states, letters=4, stop=0.0):
    """The moves, emissions and start of a hidden Markov model, and its automaton's arrays."""
    moves, emits = dice.dirichlet(np.ones(states), states), dice.dirichlet(np.ones(letters), states)
    model = hidden_markov(moves, emits, dice.dirichlet(np.ones(states)), stop)
    return moves, emits, model if stop else model._replace(final=np.ones(states))
