"""What an algorithm yields: one frozen record for each move that a reader should see."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .cuts import Cuts
from .measure import Measure
from .numbers import Array, read_only, real_array


@dataclass(frozen=True, eq=False)
class Step:
    """One move of an algorithm. Only the first two fields are required.

    Attributes
    ----------
    x : ndarray or None
        The current point; None before there is one.
    note : str
        One sentence that tells the reader what happened.
    line : str
        The key of the line of pseudocode that this step carries out.
    working : Cuts or None
        The constraints that the algorithm holds.
    chosen : Cuts or None
        The constraints that this step singled out.
    dual : Measure or None
        A claim to a lower bound, or to infeasibility. The driver checks it.
    ray : ndarray or None
        A claim that the objective falls for ever in this direction. The driver checks it.
    ends_iteration : bool
        False for a half-step. The driver counts the others, and tests for optimality after each;
        it also tests after a half-step that brings a measure or a ray for a point that has not moved.
    direction : ndarray or None
        Where the algorithm means to move from x.
    inside : ndarray or None
        A claim to a point with room to spare, which the driver can use to repair infeasible points.
    numbers : mapping
        Anything else worth recording, by name, such as the current μ.
    """

    x: Array | None
    note: str
    line: str = ""
    working: Cuts | None = None
    chosen: Cuts | None = None
    dual: Measure | None = None
    ray: Array | None = None
    ends_iteration: bool = True
    direction: Array | None = None
    inside: Array | None = None
    numbers: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # An algorithm that goes on to change its x in place must not change the record.
        object.__setattr__(self, "numbers", dict(self.numbers))
        for name in ("x", "ray", "direction", "inside"):
            if (vector := getattr(self, name)) is not None:
                object.__setattr__(self, name, read_only(real_array(vector, f"A step's {name}")))


class Stalled(Exception):
    """Raised by an algorithm that cannot go on. The driver keeps its steps, and reports the reason."""

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(reason)
        self.advice = advice
