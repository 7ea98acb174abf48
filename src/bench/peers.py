"""Runs other solvers on the problem in a JSON file, for `lemmatree bench`."""

import json
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import peers_linear as linear
import peers_quadratic as quadratic
from peers_problem import Qp, Solve, read

Peer = Callable[[Qp, float], Solve]
# From loose to tight
TOLERANCES = [10.0**-power for power in range(2, 12)]
# A round of this many seconds is repeated only once.
SLOW = 0.5
# Each solver's ways to run, and the forms of an MPC problem that may suit it
PEERS: dict[str, tuple[list[Peer], list[str]]] = {
    "ECOS": ([linear.with_ecos], ["sparse", "condensed"]),
    "GLPK": ([linear.with_glpk], ["sparse", "condensed"]),
    "HiGHS": ([linear.with_highs], ["sparse", "condensed"]),
    "OSQP": ([quadratic.with_polished_osqp, quadratic.with_osqp], ["sparse"]),
    "Clarabel": ([quadratic.with_clarabel], ["sparse"]),
    "PIQP": ([quadratic.with_piqp], ["sparse"]),
    "PIQP multistage": ([quadratic.with_multistage_piqp], ["sparse"]),
    "DAQP": ([quadratic.with_daqp], ["condensed"]),
}


def forms(problem: dict[str, Any], names: list[str]) -> list[Qp]:
    qp = read(problem)
    if not problem["states"]:
        return [qp]
    return [
        qp.condensed(np.array(problem["states"]))
        if name == "condensed"
        else qp.reordered(np.array(problem["order"]))
        for name in names
    ]


def accurate_times(solve: Solve, qp: Qp, bars: list[dict[str, float]], most: float) -> list[float]:
    """The time of each instance in turn, until an answer falls short or the sum is past `most`."""
    times: list[float] = []
    for instance, bar in zip(qp.instances, bars, strict=True):
        seconds, x = solve(instance)
        gap = abs(qp.objective(instance, x) - bar["optimum"])
        is_accurate = gap <= bar["gap"] and qp.violation(instance, x) <= bar["violation"]
        if not is_accurate or sum(times) > most:
            break
        times.append(seconds)
    return times


def least_times(peer: Peer, qp: Qp, request: dict[str, Any], most: float) -> list[float] | None:
    """At the loosest tolerance that makes every answer accurate."""
    for tolerance in TOLERANCES:
        solve = peer(qp, tolerance)
        first = accurate_times(solve, qp, request["bars"], most)
        if len(first) == len(qp.instances):
            rounds = range(request["repeats"] - 1 if sum(first) < SLOW else 1)
            later = [[solve(instance)[0] for instance in qp.instances] for _ in rounds]
            return [min(times) for times in zip(first, *later, strict=True)]
        if sum(first) > most:
            break
    return None


def timed(name: str, request: dict[str, Any]) -> list[float] | None:
    """In the way and the form that are fastest for this solver."""
    (ways, names), best = PEERS[name], None
    for qp, way in product(forms(request["problem"], names), ways):
        found = least_times(way, qp, request, 4 * sum(best) if best else np.inf)
        best = min(filter(None, [best, found]), key=sum, default=None)
    return best


def optimum(name: str, request: dict[str, Any]) -> float | None:
    """At the tightest tolerance that the solver reaches."""
    qp = read(request["problem"])
    for tolerance in (1e-10, 1e-8):
        _, x = PEERS[name][0][0](qp, tolerance)(qp.instances[0])
        if np.isfinite(x).all():
            return qp.objective(qp.instances[0], x)
    return None


def main() -> None:
    request = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    task = timed if "bars" in request else optimum
    answers = [task(name, request) for name in request["peers"]]
    Path(sys.argv[2]).write_text(json.dumps(answers), encoding="utf-8")


if __name__ == "__main__":
    main()
