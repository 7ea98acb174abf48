"""Times ECOS, GLPK and HiGHS on the LPs in a JSON file, for `lemmatree bench solvers`."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ecos  # type: ignore[import-untyped]
import highspy
import numpy as np
import swiglpk as glpk  # type: ignore[import-untyped]
from numpy.typing import NDArray
from scipy.sparse import csc_matrix  # type: ignore[import-untyped]

Array = NDArray[np.float64]
# One solve from cold: its CPU seconds, without set-up, and its point.
Solve = Callable[[], tuple[float, list[float]]]


@dataclass
class Lp:
    """Minimise `cost @ x`. Each row of `sides` and of `bounds` is a lower and an upper limit."""

    cost: Array
    matrix: Array
    sides: Array
    bounds: Array


def read(problem: dict[str, Any]) -> Lp:
    """A row that is one variable alone becomes a bound, which the simplex method prefers."""
    cost = np.array(problem["cost"], dtype=float)
    bounds = np.tile([-np.inf, np.inf], (len(cost), 1))
    matrix, sides = [], []
    for row in problem["rows"]:
        lower = -np.inf if row["lower"] is None else row["lower"]
        upper = np.inf if row["upper"] is None else row["upper"]
        indices, values = zip(*row["terms"], strict=True)
        if values == (1.0,):
            old = bounds[indices[0]]
            bounds[indices[0]] = max(old[0], lower), min(old[1], upper)
        else:
            matrix.append(np.bincount(indices, values, len(cost)))
            sides.append((lower, upper))
    return Lp(cost, np.array(matrix), np.array(sides), bounds)


def with_ecos(lp: Lp, epsilon: float) -> Solve:
    matrix = np.vstack([lp.matrix, np.eye(len(lp.cost))])
    lower, upper = np.vstack([lp.sides, lp.bounds]).T
    equal = lower == upper
    below, above = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    rows = csc_matrix(np.vstack([matrix[below], -matrix[above]]))
    sides = np.concatenate([upper[below], -lower[above]])
    equalities = (csc_matrix(matrix[equal]), upper[equal]) if equal.any() else ()
    # It stops at either gap, so the relative one is put out of reach.
    limits = {"abstol": epsilon, "reltol": 1e-15, "feastol": epsilon / 10}

    def solve() -> tuple[float, list[float]]:
        start = time.thread_time()
        cones = {"l": len(sides)}
        found = ecos.solve(
            lp.cost, rows, sides, cones, *equalities, verbose=False, **limits
        )
        # Its own clock leaves out Python and set-up, but runs on while the process waits.
        seconds = min(found["info"]["timing"]["tsolve"], time.thread_time() - start)
        return seconds, list(found["x"])

    return solve


def glpk_range(lower: float, upper: float) -> tuple[int, float, float]:
    kinds = [[glpk.GLP_FR, glpk.GLP_UP], [glpk.GLP_LO, glpk.GLP_DB]]
    kind = kinds[int(np.isfinite(lower))][int(np.isfinite(upper))]
    return glpk.GLP_FX if lower == upper else kind, lower, upper


def with_glpk(lp: Lp, _epsilon: float) -> Solve:
    problem, columns = glpk.glp_create_prob(), range(1, len(lp.cost) + 1)
    glpk.glp_term_out(glpk.GLP_OFF)
    glpk.glp_add_cols(problem, len(lp.cost))
    glpk.glp_add_rows(problem, len(lp.sides))
    for column, cost, bounds in zip(columns, lp.cost, lp.bounds, strict=True):
        glpk.glp_set_obj_coef(problem, column, cost)
        glpk.glp_set_col_bnds(problem, column, *glpk_range(*bounds))
    indices, entries = glpk.intArray(columns.stop), glpk.doubleArray(columns.stop)
    for row, (values, sides) in enumerate(zip(lp.matrix, lp.sides, strict=True), 1):
        glpk.glp_set_row_bnds(problem, row, *glpk_range(*sides))
        for column, value in zip(columns, values, strict=True):
            indices[column], entries[column] = column, value
        glpk.glp_set_mat_row(problem, row, len(values), indices, entries)

    def solve() -> tuple[float, list[float]]:
        glpk.glp_std_basis(problem)
        start = time.thread_time()
        glpk.glp_simplex(problem, None)
        seconds = time.thread_time() - start
        return seconds, [glpk.glp_get_col_prim(problem, column) for column in columns]

    return solve


def with_highs(lp: Lp, _epsilon: float) -> Solve:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    rows = csc_matrix(lp.matrix).tocsr()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    # At these sizes presolve costs more than it saves.
    highs.setOptionValue("presolve", "off")
    count = len(lp.cost)
    highs.addVars(count, lp.bounds[:, 0].copy(), lp.bounds[:, 1].copy())
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), lp.cost)
    lower, upper = lp.sides.T.copy()
    highs.addRows(
        len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data
    )

    def solve() -> tuple[float, list[float]]:
        highs.clearSolver()
        start = time.thread_time()
        highs.run()
        return time.thread_time() - start, list(highs.getSolution().col_value)

    return solve


def main() -> None:
    request = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    solvers = {"ECOS": with_ecos, "GLPK": with_glpk, "HiGHS": with_highs}

    def best(name: str, lp: Lp) -> dict[str, object]:
        solve = solvers[name](lp, request["epsilon"])
        seconds, x = min(solve() for _ in range(request["repeats"]))
        return {"solver": name, "seconds": seconds, "x": x}

    problems = map(read, request["problems"])
    json.dump([[best(name, lp) for name in solvers] for lp in problems], sys.stdout)


if __name__ == "__main__":
    main()
