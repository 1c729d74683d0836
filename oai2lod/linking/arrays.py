"""Reading many slices of an array at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The indexes of each slice in turn: starts 3, 9 and lengths 2, 1 give 3, 4, 9."""
    offsets = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    indexes: Ints = offsets + np.arange(len(offsets))
    return indexes
