"""The methods that `solve` knows by name, and what each of them takes."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

from .checking.driver import run
from .checking.result import Result
from .methods import exchange, remez
from .methods.entropic import continuation
from .methods.grids import dropping, nested
from .methods.grids.discretizing import run_on_grids
from .methods.newton import reduction
from .methods.primal import scheme
from .methods.simplex import linear, pivots
from .model.own_search import SelfSearching, refuse_own_search
from .model.problem import Problem
from .model.step import Step

Algorithm = Callable[..., Iterator[Step]]


@dataclass(frozen=True)
class Method:
    """What `solve` knows of a method. It also reads as the pair (algorithm, pseudocode)."""

    algorithm: Algorithm
    pseudocode: Mapping[str, str]
    runner: Callable[..., Result] = run
    stays_feasible: bool = False  # so x0 must be feasible
    one_row_a_round: bool = False  # so it needs more rounds
    by_exchange: Algorithm | None = None  # what takes an oracle or a complex fit for it, if anything does

    def __getitem__(self, place: int) -> Any:
        return (self.algorithm, self.pseudocode)[place]


def _primal(**defaults: Any) -> Method:
    return Method(partial(scheme.feasible_directions, **defaults), scheme.PSEUDOCODE, stays_feasible=True)


def _by_exchange_alone(problem: Problem, **options: Any) -> Iterator[Step]:
    note = "Newton's method cannot differentiate an oracle or a complex error. Go on by exchange."
    yield Step(None, note, "retreat", ends_iteration=False)
    yield from exchange.exchange(problem, **options)


METHODS = {
    "exchange": Method(exchange.exchange, exchange.PSEUDOCODE, by_exchange=exchange.exchange),
    "newton": Method(reduction.newton, reduction.PSEUDOCODE, by_exchange=_by_exchange_alone),
    "remez": Method(remez.remez, remez.PSEUDOCODE),
    "A1": _primal(),
    "A2": _primal(purify_every="n"),
    "A3": _primal(purify_every="n", epsilon=inf),
    "entropic": Method(continuation.entropic, continuation.PSEUDOCODE),
    "simplex": Method(linear.simplex, pivots.PSEUDOCODE, one_row_a_round=True),
    "nested": Method(nested.nested, nested.PSEUDOCODE, run_on_grids),
    "discretization": Method(dropping.discretization, dropping.PSEUDOCODE, run_on_grids),
}


def choose(name: str, problem: Problem, options: Mapping[str, Any]) -> Method:
    """Look up a method, and make sure that it takes this problem and these options."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"Unknown method {name!r}; choose one of {', '.join(map(repr, METHODS))}.")
    method = entry if isinstance(entry := METHODS[name], Method) else Method(*entry)
    if method.by_exchange is None:
        refuse_own_search(problem.families, f"Method {name!r}")
    for option in options:
        known = ["tol", "max_iterations", *list(inspect.signature(method.algorithm).parameters)[1:]]
        if option not in known:
            raise TypeError(f"Method {name!r} has no option {option!r}; its options are {', '.join(known)}.")
    if method.by_exchange and any(isinstance(each, SelfSearching) for each in problem.families):
        return Method(method.by_exchange, exchange.PSEUDOCODE)
    return method
