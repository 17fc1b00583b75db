"""What a call's arguments ask to show."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _libraries
from ._arrays import NO_CORNER, indices, is_whole, numbers, plain, unbatched
from ._error import Error
from ._files import BARE, Array, Arrays

#: The arrays that list cells, in the order in which the program takes them.
_CELL_LISTS = ("faces", "cells", "tetrahedra", "cell_types")


@dataclass
class Input:
    content: Path | Arrays
    #: What its pane and its errors call it. A file has a name already.
    name: str | None = None


def gather(arguments: Sequence[object], options: dict[str, Any]) -> list[Input]:
    """Returns the inputs. It takes `faces`, `colors` and `fields` out of the options."""
    faces, colors, fields = (options.pop(name, None) for name in ("faces", "colors", "fields"))
    if not arguments:
        raise Error("there is nothing to show")
    if faces is not None:
        arguments = [(arguments[0], faces), *arguments[1:]]

    inputs: list[Input] = []
    for argument in _paired(arguments):
        if isinstance(argument, Mapping):
            inputs.extend(Input(one(value).content, str(name)) for name, value in argument.items())
        else:
            inputs.append(one(argument))
    if not inputs:
        raise Error("there is nothing to show")
    if colors is not None or fields is not None:
        inputs[0].content = _with_values(inputs[0].content, colors, {} if fields is None else fields)

    for place, given in enumerate(inputs, 1):
        if given.name is None and not isinstance(given.content, Path):
            given.name = _kind(given.content) + (f" {place}" if len(inputs) > 1 else "")
    return inputs


def one(value: Any) -> Input:
    """Returns the input that one argument stands for."""
    if isinstance(value, (str, os.PathLike)):
        return Input(Path(value))
    if isinstance(value, tuple) and len(value) == 2 and _has_rows(unbatched(value[0], 2)):
        return Input(_mesh(unbatched(value[0], 2), unbatched(value[1], 2)))
    arrays = _libraries.convert(value)
    return Input(_lone_array(value) if arrays is None else arrays)


def _paired(arguments: Sequence[Any]) -> list[object]:
    """Joins each array of whole numbers to the points before it, as their faces."""
    paired: list[object] = []
    for argument in arguments:
        if paired and _is_a_batch(paired[-1]) and _is_a_batch(argument) and _are_faces(argument[0]):
            raise Error(f"this is a batch of {len(argument)} meshes; show one, as in vertices[0], faces[0]")
        if paired and _has_rows(unbatched(paired[-1], 2)) and _are_faces(unbatched(argument, 2)):
            paired[-1] = (paired[-1], argument)
        else:
            paired.append(argument)
    return paired


def _is_a_batch(value: Any) -> bool:
    shape: tuple[int, ...] = getattr(value, "shape", ())
    return len(shape) == 3 and shape[0] > 1 and shape[2] == 3


def _is_an_array(value: Any) -> bool:
    is_like_one = isinstance(value, (list, tuple)) or hasattr(value, "__array__") or hasattr(value, "numpy")
    return is_like_one or type(value).__name__.startswith("Vector")


def _has_rows(value: Any) -> bool:
    """Returns whether the value is an array of two axes, without converting all of it."""
    if isinstance(value, (list, tuple)):
        return len(value) > 0 and _is_an_array(value[0]) and plain(value[0], "a row").ndim == 1
    return _is_an_array(value) and len(getattr(value, "shape", None) or np.shape(value)) == 2


def _are_faces(value: Any) -> bool:
    is_a_list = isinstance(value, (list, tuple)) and _has_rows(value)
    return _has_rows(value) and is_whole(numbers(np.hstack(value) if is_a_list else value, "the faces"))


def _mesh(vertices: Any, faces: Any) -> Arrays:
    points = _points(vertices)
    cells = indices(faces)
    if cells.size == 0:
        return {"points": points}
    if cells.ndim != 2 or cells.shape[1] < 2:
        raise Error(f"the faces have shape {cells.shape}; they need a row of indices each, as in N×3")
    is_wrong = (cells >= len(points)) | (cells < 0)
    is_wrong[:, 3:] &= cells[:, 3:] != NO_CORNER
    if is_wrong.any():
        row, column = np.argwhere(is_wrong)[0]
        hint = "; indices start at 0" if cells.min() == 1 and cells.max() == len(points) else ""
        raise Error(
            f"face {row}: the index {cells[row, column]} is out of range, with {len(points)} vertices{hint}"
        )
    # Four corners or eight may be solids, which the program tells by their shape.
    names = {2: "edges", 4: "cells", 8: "cells"}
    return {"points": points, names.get(cells.shape[1], "faces") if cells.min() >= 0 else "faces": cells}


def _points(value: Any) -> Array:
    points = numbers(value, "the points")
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise Error(f"the points have shape {points.shape}; they must be N×3 or N×2")
    return points


def _lone_array(value: Any) -> Arrays:
    if not _is_an_array(value):
        raise Error(f"a {type(value).__name__} is no path, array, mesh or cloud")
    array = plain(value, "the input")
    if array.dtype.names:
        return {BARE: array}
    array = numbers(array, "the input")
    # A model's output often keeps an axis for its batch.
    while array.ndim > 2 and len(array) == 1 and not _are_poses(array):
        array = array[0]
    if array.ndim not in (2, 3) or array.size == 0:
        raise Error(
            f"an array of shape {array.shape} is neither points (N×3), a grid (X×Y×Z) nor poses (N×4×4)"
        )
    if _are_poses(array):
        return {"poses": array}
    if array.ndim == 3 and array.shape[2] != 3:
        return {"point_data/value": array, "spacing": np.ones(3)}
    return {BARE: array}


def _are_poses(array: Array) -> bool:
    if array.shape[1:] not in ((3, 4), (4, 4)):
        return False
    rotations = array[np.isfinite(array).all(axis=(1, 2)), :3, :3].astype(float)
    squares = rotations @ rotations.swapaxes(1, 2)
    return len(rotations) > 0 and np.allclose(squares, np.eye(3), atol=0.01)


def _with_values(content: Path | Arrays, colors: Any, fields: Any) -> Arrays:
    if isinstance(content, Path) or "poses" in content:
        raise Error("colors and fields are for points, meshes and grids that are in memory")
    if not isinstance(fields, Mapping):
        raise Error('fields must be a dict, as in fields={"error": error}')
    arrays = dict(content)
    if "spacing" in arrays:
        return {**_on_a_grid(arrays, fields), **arrays}
    if BARE in arrays:
        arrays["points"] = arrays.pop(BARE)

    given: Arrays = {}
    for name, value in fields.items():
        values = numbers(unbatched(value, 1), f"the field {name!r}")
        given[f"{_folder(values, arrays, f'the field {name!r}')}/{name}"] = values
    if colors is not None:
        values = numbers(unbatched(colors, 2), "the colors")
        if values.shape[-1:] not in ((3,), (4,)):
            raise Error(f"the colors have shape {values.shape}; for a number on each point, use fields")
        is_on_points = _folder(values, arrays, "the colors") == "point_data"
        given["colors" if is_on_points else "face_colors"] = values
    # An object's own colours would keep the new field from being shown.
    own = {name: array for name, array in arrays.items() if name not in ("colors", "face_colors", *given)}
    return {**given, **own}


def _on_a_grid(grid: Arrays, fields: Mapping[str, Any]) -> Arrays:
    size = next(array.shape[:3] for name, array in grid.items() if name.startswith("point_data/"))
    given = {f"point_data/{name}": numbers(value, f"the field {name!r}") for name, value in fields.items()}
    for name, values in zip(fields, given.values()):
        if values.shape[:3] != size:
            raise Error(f"the field {name!r} has shape {values.shape}, and the grid {size}")
    return given


def _folder(values: Array, arrays: Arrays, what: str) -> str:
    """Returns whether values are on the points or on the cells, as the archive spells it."""
    points = arrays["points"]
    layout = points.shape if points.dtype.names else points.shape[:-1]
    count = int(np.prod(layout))
    cells = next((len(arrays[name]) for name in _CELL_LISTS if name in arrays), None)
    if values.shape[: len(layout)] == layout or values.shape[:1] == (count,):
        return "point_data"
    if values.shape[:1] == (cells,):
        return "cell_data"
    of_cells = "" if cells is None else f" and {cells} faces"
    raise Error(f"{what}: the shape is {values.shape}, for {count} points{of_cells}")


def _kind(arrays: Arrays) -> str:
    if any(name in arrays for name in _CELL_LISTS):
        return "mesh"
    return "grid" if "spacing" in arrays else "poses" if "poses" in arrays else "points"
