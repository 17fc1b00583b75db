"""Anything like an array, as a NumPy array that the program can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._error import Error
from ._files import Array

#: The index that fills out a face with fewer corners than the widest.
NO_CORNER = -1


def numbers(value: Any, what: str) -> Array:
    """Returns the value as an array of real numbers. A masked number becomes NaN."""
    array = plain(value, what)
    if array.dtype.kind not in "iuf":
        raise Error(f"{what} must be real numbers, and not {array.dtype}")
    return array


def plain(value: Any, what: str) -> Array:
    """Returns the value as an array, which may be of records."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(float), np.nan)
    try:
        array = np.asarray(_off_its_device(value))
        if array.dtype.kind == "O":
            array = np.array(array.tolist(), dtype=float)
    except (TypeError, ValueError, RuntimeError) as error:
        raise Error(f"{what} cannot be made an array of numbers: {error}") from error
    if array.dtype.kind == "b":
        return array.astype(np.uint8)
    if array.dtype.kind == "f" and array.dtype.itemsize > 8:
        return array.astype(np.float64)
    return array


def unbatched(value: Any, axes: int) -> Any:
    """Drops the axis that a model's output keeps for a batch of one, if it has more than `axes`."""
    while len(getattr(value, "shape", ())) > axes and value.shape[0] == 1:
        value = value[0]
    return value


def indices(value: Any) -> Array:
    """Returns a row of indices for each face. The faces may have different numbers of corners."""
    if isinstance(value, (list, tuple)) and value and all(hasattr(row, "__len__") for row in value):
        widest = max(map(len, value))
        if any(len(row) < widest for row in value):
            value = [[*row, *[NO_CORNER] * (widest - len(row))] for row in value]
    array = numbers(value, "the faces")
    if not is_whole(array):
        raise Error("the faces must be whole numbers")
    return array.astype(np.int64) if array.dtype.kind == "f" else array


def is_whole(array: Array) -> bool:
    return array.dtype.kind in "iu" or bool(np.all(np.isfinite(array) & (array == np.floor(array))))


def _off_its_device(value: Any) -> Any:
    if isinstance(value, (list, tuple)) and value and hasattr(value[0], "detach"):
        return [_off_its_device(row) for row in value]
    if hasattr(value, "detach"):
        # NumPy has no type for PyTorch's narrowest floats.
        tensor = value.detach().cpu()
        is_narrow = tensor.is_floating_point() and tensor.element_size() < 4
        return (tensor.float() if is_narrow else tensor).numpy()
    if hasattr(value, "cpu") and hasattr(value, "numpy"):
        return value.cpu().numpy()
    if hasattr(value, "__cuda_array_interface__") and hasattr(value, "get"):
        return value.get()
    return value
