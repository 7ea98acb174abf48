"""A convex QP with several instances, in the forms that other solvers prefer."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
sparse = import_module("scipy.sparse")


@dataclass
class Instance:
    """What changes from call to call. `sides` has a lower and an upper limit for each row."""

    cost: Array
    constant: float
    sides: Array


@dataclass
class Qp:
    """Minimise `x @ squares @ x / 2 + cost @ x + constant`. The matrices are sparse."""

    squares: Any
    matrix: Any
    bounds: Array
    instances: list[Instance]

    def objective(self, instance: Instance, x: Array) -> float:
        return float(x @ (self.squares @ x) / 2 + instance.cost @ x + instance.constant)

    def violation(self, instance: Instance, x: Array) -> float:
        values = np.concatenate([self.matrix @ x, x])
        lower, upper = np.vstack([instance.sides, self.bounds]).T
        return float(np.maximum(lower - values, values - upper).max())

    def equalities(self) -> NDArray[np.bool_]:
        return np.asarray(np.all([np.equal(*it.sides.T) for it in self.instances], axis=0))

    def without_bounds(self) -> "Qp":
        """The same with a row for each variable that has a bound."""
        bounded = np.isfinite(self.bounds).any(axis=1)
        rows = sparse.identity(len(self.bounds), format="csr")[bounded]
        instances = [
            Instance(it.cost, it.constant, np.vstack([it.sides, self.bounds[bounded]]))
            for it in self.instances
        ]
        free = np.tile([-np.inf, np.inf], (len(self.bounds), 1))
        return Qp(self.squares, sparse.vstack([self.matrix, rows]).tocsr(), free, instances)

    def reordered(self, order: Indices) -> "Qp":
        instances = [Instance(it.cost[order], it.constant, it.sides) for it in self.instances]
        squares = self.squares[order][:, order]
        return Qp(squares, self.matrix[:, order], self.bounds[order], instances)

    def condensed(self, states: Indices) -> "Qp":
        """The same without these variables, which the first rows define."""
        count, size = len(states), len(self.bounds)
        kept = np.setdiff1d(np.arange(size), states)
        dynamics = self.matrix[:count].toarray()
        inverse = np.linalg.inv(dynamics[:, states])
        lift = np.eye(size)[:, kept]
        lift[states] = -inverse @ dynamics[:, kept]
        limited = states[np.isfinite(self.bounds[states]).any(axis=1)]
        rows = sparse.vstack([self.matrix[count:], sparse.identity(size, format="csr")[limited]])
        instances = []
        for it in self.instances:
            origin = np.zeros(size)
            origin[states] = inverse @ it.sides[:count, 0]
            sides = np.vstack([it.sides[count:], self.bounds[limited]]) - (rows @ origin)[:, None]
            cost = lift.T @ (it.cost + self.squares @ origin)
            instances.append(Instance(cost, self.objective(it, origin), sides))
        squares = lift.T @ (self.squares @ lift)
        matrices = map(sparse.csr_matrix, [(squares + squares.T) / 2, rows @ lift])
        return Qp(next(matrices), next(matrices), self.bounds[kept], instances)


# One solve: its seconds, without set-up, and its point. The point is NaN if the solver gave up.
Solve = Callable[[Instance], tuple[float, Array]]


def point(x: Any, is_solved: bool) -> Array:
    found = np.array(x, dtype=float)
    return found if is_solved else np.full_like(found, np.nan)


def limits(pairs: list[list[float | None]]) -> Array:
    ends = np.array(pairs, dtype=float).reshape(-1, 2)
    return np.where(np.isnan(ends), [-np.inf, np.inf], ends)


def matrix(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> Any:
    rows, columns, values = np.array(entries, dtype=float).reshape(-1, 3).T
    return sparse.csr_matrix((values, (rows.astype(int), columns.astype(int))), shape=shape)


def read(problem: dict[str, Any]) -> Qp:
    instances = [
        Instance(np.array(it["cost"], dtype=float), it["constant"], limits(it["sides"]))
        for it in problem["instances"]
    ]
    size = len(problem["bounds"])
    triangle = matrix(problem["squares"], (size, size))
    squares = (triangle + sparse.triu(triangle, 1).T).tocsr()
    rows = matrix(problem["entries"], (len(instances[0].sides), size))
    return Qp(squares, rows, limits(problem["bounds"]), instances)


class Cone:
    """The limits as equalities and then rows of the form `<=`, which conic solvers take."""

    def __init__(self, qp: Qp) -> None:
        self.bounds = qp.bounds[np.isfinite(qp.bounds).any(axis=1)]
        whole = qp.without_bounds()
        self.equal = whole.equalities()
        self.above, self.below = np.isfinite(whole.instances[0].sides).T & ~self.equal
        self.equalities = whole.matrix[self.equal].tocsc()
        rows = [whole.matrix[self.below], -whole.matrix[self.above]]
        self.inequalities = sparse.vstack(rows).tocsc()

    def sides(self, instance: Instance) -> tuple[Array, Array]:
        lower, upper = np.vstack([instance.sides, self.bounds]).T
        return upper[self.equal], np.concatenate([upper[self.below], -lower[self.above]])
