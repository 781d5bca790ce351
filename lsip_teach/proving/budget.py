"""How much a proof may spend, and its reports on the way."""

import sys
import time

from ..checking import driver
from ..checking.proof import Visit
from ..model.numbers import real_number, whole_number

MAX_BOXES, MAX_SECONDS = 200_000, 120.0


class Budget:
    """Counts boxes and seconds."""

    def __init__(self, max_boxes: int = MAX_BOXES, max_seconds: float = MAX_SECONDS) -> None:
        self.max_boxes = whole_number(max_boxes, "max_boxes", least=1)
        self.max_seconds = real_number(max_seconds, "max_seconds")
        if self.max_seconds <= 0:
            raise ValueError(f"max_seconds must be positive, not {max_seconds}.")
        self.visits: list[Visit] = []
        self._start = self._last_report = time.monotonic()

    def why_spent(self) -> str | None:
        """Say what has run out, if the boxes or the seconds have."""
        if len(self.visits) >= self.max_boxes:
            return f"The budget of {self.max_boxes:,} boxes ran out; raise max_boxes to go on."
        if time.monotonic() - self._start > self.max_seconds:
            return f"The budget of {self.max_seconds:g} s ran out; raise max_seconds to go on."
        return None

    def report(self, lowest: float) -> None:
        """Show the progress, if it is time to."""
        if (now := time.monotonic()) - self._last_report > driver.SECONDS_BETWEEN_REPORTS:
            self._last_report = now
            print(f"proof: {len(self.visits):,} boxes, slack >= {lowest:.3g}", file=sys.stderr, flush=True)
