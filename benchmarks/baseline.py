"""The obvious implementation: a big-M MILP per stage, built afresh, fixing one party at a time.

It has no tie rule and no top-up, so it does less than the product does.
"""

import cvxpy as cp
import numpy as np

from fairness_core.problem import Problem


def baseline(problem: Problem, delta: float, weighted: bool = False) -> np.ndarray:
    """Each project's utility under the sequential procedure."""
    count = len(problem.projects)
    big_m = float((problem.base + problem.gain).max() - problem.base.min())
    fixed: dict[int, float] = {}
    while True:
        free = [party for party in range(count) if party not in fixed]
        funded = cp.Variable(count, boolean=True)
        above = cp.Variable(len(free), boolean=True)
        counted, lowest = cp.Variable(len(free)), cp.Variable()
        utility = problem.base + cp.multiply(problem.gain, funded)
        rest = utility[free]
        constraints = [problem.cost @ funded <= problem.budget, lowest <= rest]
        if not fixed:
            objective = cp.sum(counted)
            constraints += [
                counted >= rest - delta,
                counted <= rest - delta * above,
                counted >= lowest,
                counted <= lowest + big_m * above,
            ]
        else:
            top = min(fixed.values()) + delta
            objective = (len(free) if weighted else 1) * lowest + cp.sum(counted)
            constraints += [
                utility[list(fixed)] == list(fixed.values()),
                rest >= max(fixed.values()),
                lowest <= top,
                counted >= 0,
                counted <= big_m * above,
                counted <= rest - top + delta * (1 - above),
            ]
        cp.Problem(cp.Maximize(objective), constraints).solve(solver=cp.HIGHS, mip_rel_gap=0)
        utilities = problem.base + problem.gain * np.rint(funded.value)
        party = min(free, key=lambda party: utilities[party])
        if len(free) == 1 or (fixed and utilities[party] > top):
            return utilities
        fixed[party] = float(utilities[party])
