"""`solve`: choose a method by name, check its options, and hand its steps to the driver."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .checking.driver import DEFAULT_MAX_ITERATIONS, DEFAULT_TOL, check_problem, run
from .checking.result import Result
from .checking.trust import oracles_in
from .choosing import METHODS as METHODS
from .choosing import choose
from .model.problem import Problem
from .model.step import Stalled, Step
from .model.translation import translation_of
from .proving.budget import Budget
from .proving.solving_on import until_proved
from .search.minima import misses


def solve(
    problem: Problem,
    method: str = "exchange",
    *,
    tol: float = DEFAULT_TOL,
    max_iterations: int | None = None,
    x0: ArrayLike | None = None,
    prove: bool = False,
    **options: Any,
) -> Result:
    """Solve a linear semi-infinite program, and check the answer.

    Parameters
    ----------
    problem : Problem
    method : str
        "exchange" takes any problem. So does "newton", which is faster at smooth tangencies, and there
        gets all the digits of x, not half. "remez" takes a `chebyshev_problem` on one interval.
        "A1", "A2" and "A3" stay feasible; they need indices that are single numbers.
        "entropic" needs a Slater point. "simplex" uses no LP solver.
        "nested" and "discretization" solve the problem on the last of a sequence of grids.
        Only the first two take an `Oracle` or a complex fit.
    tol : float
        Stop when upper - lower is at most this fraction of the optimal value, or at rounding level.
    max_iterations : int, optional
        The most rounds to take: 500 by default, and 100 more for each variable with "simplex" or an `Oracle`.
    x0 : array_like, optional
        A guess. "exchange" and "newton" start with the minima of its slack in the working set.
        For A1, A2 and A3 it is the first iterate, and must be feasible. For "entropic" it can be any point.
    prove : bool
        Whether to `prove` the answer, as ``result.proof``. Each violation that the proof finds is added,
        and the exchange method solves on. The point that is proved feasible is ``result.proof.x``.
        The options ``max_boxes`` and ``max_seconds`` then limit all the proofs together.
    **options
        Settings of the method, listed below.

    Returns
    -------
    Result
        Read its `status` first.

    Notes
    -----
    For "exchange":

    - ``add="all"`` or ``"worst"``: which violated local minima a round adds.
    - ``start=[t, ...]``: the first working set, in place of a coarse grid. A dict ``{family: [t, ...]}``
      gives each family its own. For "remez", it is the first reference.
    - ``select``: which solution of an LP to take if it has several; see "discretization". The default is
      ``"nearest"`` if an index has several coordinates, and otherwise ``"vertex"``.

    For "newton", which tries Newton's method on the optimality conditions after each round of exchange:

    - ``start`` and ``select``, as for "exchange". The default start has 8 indices for each variable,
      and at least 256, in each piece of an index set.

    The ``numbers`` of a Newton step hold its ``residual``. A step whose ``line`` is "retreat" says why
    a try has failed.

    For "A1", "A2" and "A3", which differ only in the defaults of the first two:

    - ``epsilon``: the largest slack of a local minimum that enters the direction LP. The rule ``"h"``
      (A1, A2) means the current error in approximation, and otherwise half the slack curve's height.
      A3 has ``inf``.
    - ``purify_every``: moves between purifications; ``None`` (A1) for never, ``"n"`` (A2, A3), or a number.
    - ``purify_direction="steepest"``, or ``"lp"`` as in the paper: the `direction` of `purify`.
    - ``bend_below=0.01``: bend the direction if it allows no longer step than this.
    - ``remember=True``: after a poor move, keep the constraints that were in the way.
      The published scheme has no such memory.

    For "entropic":

    - ``mu``: stop at this μ. The status is then "stalled", unless the gap has closed already,
      and `x` is the minimizer of the penalized objective, which is usually infeasible.
    - ``first_mu``: where to start; by default, near the size of the slacks.
    - ``minimizer="newton"``, or ``"lbfgs"`` for L-BFGS-B with Simpson's rule on ``intervals`` equal
      intervals an axis (400,000 in one dimension, 1,500 in two, 100 in three).

    Each step's ``numbers`` hold ``mu``, the ``penalized`` value, the density's ``dual_value``,
    the ``inner_steps`` and the number of ``nodes``.

    For "simplex":

    - ``radius``: of the enclosing sphere, around 0. By default the sphere grows until it is inactive.

    For "nested", whose working set only grows, and "discretization", which drops indices:

    - ``initial``: the points on each axis of the first grid; one number, or one for each axis.
    - ``refine``: the factor of each refinement, such as ``(2, 3, 3)``. The default halves the spacing
      while the grid has at most 300,000 points. The limit is 50 million.
    - ``box``: keep every variable between ``-box`` and ``box`` in the subproblems.
      Without it, an unbounded subproblem gets a temporary box that grows as needed.

    For "nested" only:

    - ``add="violated"``, ``"worst"`` or ``"grid"``: what a round adds from the next grid.
      With ``"grid"``, the default ``refine`` is ``(2, 2, 2)``.
    - ``refine="continuous"``: take all of T for every grid but the first.

    For "discretization" only:

    - ``epsilon=0.01``: keep the indices whose slack is at most this fraction of h, or, outside
      approximation, of the largest slack in the working set. It shrinks with the volume of a cell.
    - ``select="nearest"``, ``"min_norm"`` or ``"vertex"``: of an LP's solutions, take the one nearest
      to the last point, the shortest, or the one that the LP solver returns.
    - ``delta=1e-10``: a violation below this fraction counts as none.
    - ``keep_on_tie=True``: drop nothing after an LP whose value did not rise.

    With both, `value` is the optimum on the last grid, `violation` is measured on all of T, and `statistics`
    counts the work. The status is "stalled" unless the grid is fine enough to close the gap.
    A problem that is feasible only on the grid can still end "infeasible".

    Examples
    --------
    >>> import numpy as np, lsip_teach as lt
    >>> above_tan = lt.Constraint(a=lambda t: [1, t, t**2], b=np.tan, over=(0, 1))
    >>> result = lt.solve(lt.Problem([1, 1 / 2, 1 / 3], [above_tan]))
    >>> result.status, round(result.value, 7)
    ('optimal', 0.6490421)
    """
    if prove:
        budget = {name: options.pop(name) for name in ("max_boxes", "max_seconds") if name in options}
        first = solve(problem, method, tol=tol, max_iterations=max_iterations, x0=x0, **options)
        return until_proved(first, lambda closer, x: solve(closer, tol=tol, x0=x), Budget(**budget))
    check_problem(problem)
    if x0 is not None:
        options["x0"] = problem.vector(x0, "x0")
    chosen = choose(method, problem, options)
    if max_iterations is None:  # a pivot or an oracle brings one constraint, where a search brings many
        one_by_one = chosen.one_row_a_round or bool(oracles_in(problem))
        max_iterations = DEFAULT_MAX_ITERATIONS + 100 * problem.n * one_by_one
    translation = translation_of(problem)
    if shortcut := translation.shortcut():
        return run(problem, map(translation.step_out, shortcut), tol=tol, max_iterations=max_iterations)
    algorithm = partial(chosen.algorithm, **translation.options_in(options, feasible=chosen.stays_feasible))
    steps = map(translation.step_out, _until_not_misled(algorithm, translation.standard))
    return chosen.runner(problem, steps, tol=tol, max_iterations=max_iterations, pseudocode=chosen.pseudocode)


def _until_not_misled(algorithm: Callable[[Problem], Iterator[Step]], problem: Problem) -> Iterator[Step]:
    """Run a method again if it has ended by relying on a search that the driver has since corrected."""
    while True:
        known = misses(problem)
        try:
            yield from algorithm(problem)
        except Stalled:
            if misses(problem) == known:
                raise
        if misses(problem) == known:
            return
        yield Step(None, "A closer look has found a dip that the search missed.", ends_iteration=False)
