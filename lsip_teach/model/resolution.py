"""What the search grid can see: whether it resolves the functions, and whether a peak is a pole."""

import numpy as np
from scipy.ndimage import maximum_filter

from .cuts import Cuts
from .functions import BadFunctionValue
from .index_sets import Box
from .numbers import Array, show
from .rounding import Rows

FINEST_GRID = 300_000  # points; only the user's `samples` goes beyond it
WINDOW, MOST_TURNS = 32, 10  # more turns than this in a window leave a wave under six samples a period


def is_resolved(cuts: Cuts, shape: list[int]) -> bool:
    """Say whether the rows, given on a grid of this shape, change smoothly from one point to the next.

    Fourth differences remove a smooth trend and keep any ripple. A kink or a jump changes their sign
    a few times, and a wave that is too fast for the grid changes it all along.
    """
    mixture = cuts.a @ np.cos(np.arange(cuts.a.shape[1]) ** 2)  # irregular, so that no ripple cancels
    for values in (cuts.b.reshape(shape), mixture.reshape(shape)):
        faint = 1.6e-8 * abs(values).max()
        for axis in range(len(shape)):
            ripple = np.diff(values.swapaxes(axis, 0), n=4, axis=0)
            if abs(ripple).max(initial=0) <= faint:
                continue
            noise = 16 * maximum_filter(cuts.doubt.reshape(shape), 9).swapaxes(axis, 0)[2:-2]
            signs = np.sign(ripple) * (abs(ripple) > faint + noise)
            turns = np.cumsum(signs[1:] * signs[:-1] < 0, axis=0)
            span = min(WINDOW, len(turns) - 1)
            if (turns[span:] - turns[:-span]).max() > MOST_TURNS:
                return False
    return True


def refuse_pole(rows: Rows, box: Box, t: Array, name: str) -> None:
    """Raise an error if a(t) or b(t) grows without bound towards the index t.

    A pole seldom falls on a float, so its values are finite. But on the last floats before a peak
    a function levels off, and before a pole, even a logarithmic one, it keeps growing. If it grows
    no faster at the last than a pole one float beyond the end would make it, that pole was left out.
    """
    floats = 128.0 ** np.arange(4)[:, None] - 1
    for step in np.vstack([np.eye(len(t)), -np.eye(len(t))]) * np.spacing(abs(t)):
        if box.contains(probes := t + floats * step).all():
            heights = abs(np.column_stack(rows(probes)))
            last, near, far = -np.diff(heights, axis=0)[:, (heights[2] - heights[3] > 1e-3 * heights[2])]
            left_out = (last / far <= 1.05 * (near / far) ** 2) & ~box.contains(t - step[None])
            if ((near >= 0.9 * far) & ~left_out).any():
                raise BadFunctionValue(
                    f"{name} grows without bound near t = {show(t, 12)}; it must be finite on the whole "
                    "index set. Leave out a neighbourhood of that point, or multiply the pole away."
                )
