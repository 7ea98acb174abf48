"""OSQP, Clarabel, PIQP and DAQP, each set up once and then given new vectors.

A time is the solver's own for the solve alone. Its clock runs on while the process waits, so the
processor time around the call stands in if that is less. OSQP and DAQP start warm; the others cannot.
"""

import time
from importlib import import_module

import numpy as np
from peers_problem import Array, Cone, Instance, Qp, Solve, point, sparse


def with_osqp(qp: Qp, tolerance: float, **settings: object) -> Solve:
    solver, whole = import_module("osqp").OSQP(), qp.without_bounds()
    first, bounds = whole.instances[0], whole.instances[0].sides[qp.matrix.shape[0] :]
    squares, rows = sparse.triu(qp.squares, format="csc"), whole.matrix.tocsc()
    # By default it looks every 25 iterations, which is more than a warm start often needs.
    settings |= {"check_termination": 5, "max_iter": 20_000, "verbose": False}
    settings |= {"eps_abs": tolerance, "eps_rel": tolerance}
    solver.setup(squares, first.cost, rows, *first.sides.T.copy(), **settings)

    def solve(instance: Instance) -> tuple[float, Array]:
        lower, upper = np.vstack([instance.sides, bounds]).T.copy()
        solver.update(q=instance.cost, l=lower, u=upper)
        start = time.thread_time()
        found = solver.solve(raise_error=False)
        own = found.info.solve_time + found.info.polish_time
        seconds = min(own, time.thread_time() - start)
        return seconds, point(found.x, found.info.status == "solved")

    return solve


def with_polished_osqp(qp: Qp, tolerance: float) -> Solve:
    return with_osqp(qp, tolerance, polishing=True)


def with_clarabel(qp: Qp, tolerance: float) -> Solve:
    clarabel, cone = import_module("clarabel"), Cone(qp)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.presolve_enable, settings.max_threads = False, False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    equal, below = cone.sides(qp.instances[0])
    solver = clarabel.DefaultSolver(
        sparse.triu(qp.squares, format="csc"),
        qp.instances[0].cost,
        sparse.vstack([cone.equalities, cone.inequalities]).tocsc(),
        np.concatenate([equal, below]),
        [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(below))],
        settings,
    )

    def solve(instance: Instance) -> tuple[float, Array]:
        solver.update(q=instance.cost, b=np.concatenate(cone.sides(instance)))
        start = time.thread_time()
        found = solver.solve()
        seconds = min(found.solve_time, time.thread_time() - start)
        return seconds, point(found.x, found.status == clarabel.SolverStatus.Solved)

    return solve


def with_piqp(qp: Qp, tolerance: float, method: str = "sparse_ldlt") -> Solve:
    piqp, equal = import_module("piqp"), qp.equalities()
    solver, first = piqp.SparseSolver(), qp.instances[0]
    settings = solver.settings
    settings.kkt_solver, settings.compute_timings = getattr(piqp.KKTSolver, method), True
    settings.eps_abs = settings.eps_duality_gap_abs = tolerance
    settings.eps_rel = settings.eps_duality_gap_rel = tolerance / 10
    equalities = (qp.matrix[equal].tocsc(), first.sides[equal, 0])
    inequalities = (qp.matrix[~equal].tocsc(), *first.sides[~equal].T.copy())
    solver.setup(qp.squares.tocsc(), first.cost, *equalities, *inequalities, *qp.bounds.T.copy())

    def solve(instance: Instance) -> tuple[float, Array]:
        lower, upper = instance.sides[~equal].T.copy()
        solver.update(c=instance.cost, b=instance.sides[equal, 0], h_l=lower, h_u=upper)
        start = time.thread_time()
        status = solver.solve()
        seconds = min(solver.result.info.solve_time, time.thread_time() - start)
        return seconds, point(solver.result.x, status == piqp.PIQP_SOLVED)

    return solve


def with_multistage_piqp(qp: Qp, tolerance: float) -> Solve:
    return with_piqp(qp, tolerance, "sparse_multistage")


def daqp_sides(qp: Qp, instance: Instance) -> dict[str, Array]:
    lower, upper = np.vstack([qp.bounds, instance.sides]).clip(-1e30, 1e30).T.copy()
    return {"blower": lower, "bupper": upper}


def with_daqp(qp: Qp, tolerance: float) -> Solve:
    solver, first = import_module("daqp").Model(), qp.instances[0]
    solver.setup(qp.squares.toarray(), first.cost, qp.matrix.toarray(), **daqp_sides(qp, first))
    solver.settings = {"primal_tol": tolerance}

    def solve(instance: Instance) -> tuple[float, Array]:
        solver.update(f=instance.cost, **daqp_sides(qp, instance))
        start = time.thread_time()
        x, _, flag, info = solver.solve()
        return min(info["solve_time"], time.thread_time() - start), point(x, flag > 0)

    return solve
