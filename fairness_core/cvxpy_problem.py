"""Any CVXPY problem as something that `solve` and `sweep` accept."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from fairness_core.errors import InputError, NonLinearError
from fairness_core.limits import MAX_PEOPLE


@dataclass(frozen=True, eq=False)
class CvxpyProblem:
    utilities: cp.Expression
    constraints: tuple[cp.Constraint, ...]
    parties: tuple[str, ...]
    size: np.ndarray

    @property
    def variables(self) -> list[cp.Variable]:
        return cp.Problem(cp.Maximize(cp.sum(self.utilities)), list(self.constraints)).variables()


def from_cvxpy(
    utilities: cp.Expression | Sequence[cp.Expression],
    constraints: Iterable[cp.Constraint] = (),
    *,
    sizes: Sequence[int] | np.ndarray | None = None,
    names: Sequence[object] | None = None,
) -> CvxpyProblem:
    """Describe a decision by its parties' utilities and its constraints.

    Parameters
    ----------
    utilities
        An affine vector, or a list of affine scalars: each party's utility, per person.
    constraints
        Linear constraints. Variables may be continuous, integer or boolean.
    sizes
        How many people each party stands for. One each by default.
    names
        What to call the parties. "1", "2", … by default.

    Returns
    -------
    A problem for `solve`, which leaves the variables set to its outcome, or for `sweep`.
    """
    vector = _utility_vector(utilities)
    rules = tuple(constraints)
    for position, constraint in enumerate(rules, start=1):
        if not isinstance(constraint, cp.Constraint):
            raise InputError(f"Constraint {position} is not a CVXPY constraint: {constraint!r}.")
        if not _is_linear(constraint):
            raise NonLinearError(f"Constraint {position} is not linear: {constraint}.")
    parties = tuple(map(str, range(1, vector.size + 1) if names is None else names))
    if not len(parties) == len(set(parties)) == vector.size:
        raise InputError(f"There are {vector.size} utilities, so give as many distinct names.")
    problem = CvxpyProblem(vector, rules, parties, _checked_sizes(sizes, vector.size))
    for variable in problem.variables:
        if any(variable.attributes[kind] for kind in ("PSD", "NSD", "complex", "imag")):
            raise NonLinearError(f"The variable {variable.name()} has a non-linear domain.")
    return problem


def _utility_vector(utilities: object) -> cp.Expression:
    if isinstance(utilities, list | tuple) and utilities:
        utilities = cp.hstack(list(utilities))
    if not isinstance(utilities, cp.Expression) or not utilities.variables():
        raise InputError("The utilities must be a CVXPY expression in at least one variable.")
    if sum(length > 1 for length in utilities.shape) > 1:
        raise InputError(f"The utilities must be a vector, but have shape {utilities.shape}.")
    if not utilities.is_affine():
        raise NonLinearError(
            "The utilities are not linear (affine) in the variables. For a piecewise-linear "
            "utility, use a new variable and bound it with constraints."
        )
    return cp.vec(utilities, order="C")


def _is_linear(constraint: cp.Constraint) -> bool:
    """Piecewise-linear convex constraints count: CVXPY rewrites them as linear ones."""
    kinds = cp.constraints
    plain = (kinds.Equality, kinds.Inequality, kinds.Zero, kinds.NonNeg, kinds.NonPos)
    return (
        isinstance(constraint, (*plain, kinds.FiniteSet))
        and constraint.is_dcp()
        and all(side.is_pwl() for side in constraint.args)
    )


def _checked_sizes(sizes: Sequence[int] | np.ndarray | None, count: int) -> np.ndarray:
    try:
        people = np.ones(count) if sizes is None else np.array(sizes, dtype=float)
    except (TypeError, ValueError):
        raise InputError("Every size must be a whole number of at least 1.") from None
    if people.shape != (count,):
        raise InputError(f"There are {count} utilities but {people.size} sizes.")
    if not np.all((people >= 1) & (people == np.rint(people))) or people.sum() > MAX_PEOPLE:
        raise InputError(f"Sizes must be whole numbers from 1, and total {MAX_PEOPLE:,} at most.")
    return people.astype(np.int64)
