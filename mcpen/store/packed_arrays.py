"""Long arrays of numbers as compressed blobs."""

import zlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

WEIGHTS, DRAWS = "weights", "draws"
"""The names in `ensemble_arrays` that are no criterion's column."""


def pack_array(values: ArrayLike) -> bytes:
    """Compress doubles, with all their first bytes first, as like bytes then stand together."""
    cells = np.ascontiguousarray(values, "<f8").view(np.uint8).reshape(-1, 8)
    return zlib.compress(cells.T.tobytes(), level=1)


def unpack_array(data: bytes) -> NDArray[np.float64]:
    """Read what `pack_array` wrote."""
    cells = np.frombuffer(zlib.decompress(data), np.uint8).reshape(8, -1)
    return np.ascontiguousarray(cells.T).view("<f8").ravel()
