"""ECOS, GLPK and HiGHS. Each solve starts from cold."""

import time
from importlib import import_module
from typing import Any

import numpy as np
from peers_problem import Array, Cone, Instance, Qp, Solve, point


def with_ecos(qp: Qp, tolerance: float) -> Solve:
    ecos, cone = import_module("ecos"), Cone(qp)
    # It stops at either gap, so the relative one is put out of reach.
    limits = {"abstol": tolerance, "reltol": 1e-15, "feastol": tolerance}

    def solve(instance: Instance) -> tuple[float, Array]:
        equal, below = cone.sides(instance)
        equalities = (cone.equalities, equal) if len(equal) else ()
        rows = (cone.inequalities, below, {"l": len(below)})
        start = time.thread_time()
        found = ecos.solve(instance.cost, *rows, *equalities, verbose=False, **limits)
        # Its own clock leaves out Python and set-up, but runs on while the process waits.
        seconds = min(found["info"]["timing"]["tsolve"], time.thread_time() - start)
        return seconds, point(found["x"], found["info"]["exitFlag"] == 0)

    return solve


def glpk_range(glpk: Any, lower: float, upper: float) -> tuple[int, float, float]:
    kinds = [[glpk.GLP_FR, glpk.GLP_UP], [glpk.GLP_LO, glpk.GLP_DB]]
    kind = kinds[int(np.isfinite(lower))][int(np.isfinite(upper))]
    return glpk.GLP_FX if lower == upper else kind, lower, upper


def with_glpk(qp: Qp, _tolerance: float) -> Solve:
    glpk = import_module("swiglpk")
    problem, columns = glpk.glp_create_prob(), range(1, len(qp.bounds) + 1)
    glpk.glp_term_out(glpk.GLP_OFF)
    glpk.glp_add_cols(problem, len(columns))
    glpk.glp_add_rows(problem, qp.matrix.shape[0])
    for column, bounds in zip(columns, qp.bounds, strict=True):
        glpk.glp_set_col_bnds(problem, column, *glpk_range(glpk, *bounds))
    indices, entries = glpk.intArray(columns.stop), glpk.doubleArray(columns.stop)
    for row, values in enumerate(qp.matrix.toarray(), 1):
        for column, value in zip(columns, values, strict=True):
            indices[column], entries[column] = column, value
        glpk.glp_set_mat_row(problem, row, len(values), indices, entries)

    def solve(instance: Instance) -> tuple[float, Array]:
        for column, cost in zip(columns, instance.cost, strict=True):
            glpk.glp_set_obj_coef(problem, column, cost)
        for row, sides in enumerate(instance.sides, 1):
            glpk.glp_set_row_bnds(problem, row, *glpk_range(glpk, *sides))
        glpk.glp_std_basis(problem)
        start = time.thread_time()
        glpk.glp_simplex(problem, None)
        seconds = time.thread_time() - start
        x = [glpk.glp_get_col_prim(problem, column) for column in columns]
        return seconds, point(x, glpk.glp_get_status(problem) == glpk.GLP_OPT)

    return solve


def with_highs(qp: Qp, _tolerance: float) -> Solve:
    highspy, rows = import_module("highspy"), qp.matrix

    def solve(instance: Instance) -> tuple[float, Array]:
        highs, count = highspy.Highs(), len(instance.cost)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        # At these sizes presolve costs more than it saves.
        highs.setOptionValue("presolve", "off")
        highs.addVars(count, *qp.bounds.T.copy())
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), instance.cost)
        lower, upper = instance.sides.T.copy()
        highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        start = time.thread_time()
        highs.run()
        seconds = time.thread_time() - start
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return seconds, point(highs.getSolution().col_value, is_solved)

    return solve
