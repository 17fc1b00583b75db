"""The objects of other libraries, as arrays. No library is imported: an object's class says whose it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ._arrays import numbers
from ._error import Error
from ._files import Array, Arrays

_VERTEX_TYPES = [1, 2]
_POLYHEDRON_TYPE = 42

#: VTK's numbers for meshio's cells.
_MESHIO_TYPES = {
    "vertex": 1, "line": 3, "triangle": 5, "polygon": 7, "quad": 9, "tetra": 10, "hexahedron": 12,
    "wedge": 13, "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24,
    "hexahedron20": 25, "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "wedge18": 32,
}  # fmt: skip


def convert(value: Any) -> Arrays | None:
    """Returns an object's arrays, or None if it is of no library that is known."""
    libraries = {base.__module__.partition(".")[0] for base in type(value).__mro__}
    known = libraries.intersection(_CONVERTERS)
    is_an_array = isinstance(value, np.ndarray) or hasattr(value, "__len__") and hasattr(value, "numpy")
    return _CONVERTERS[known.pop()](value) if known and not is_an_array else None


def _of_trimesh(mesh: Any) -> Arrays:
    if hasattr(mesh, "graph") and hasattr(mesh, "dump"):
        mesh = mesh.to_geometry() if hasattr(mesh, "to_geometry") else mesh.dump(concatenate=True)
    if not hasattr(mesh, "vertices"):
        raise _unknown(mesh)
    arrays = {"points": numbers(mesh.vertices, "the vertices")}
    if hasattr(mesh, "entities"):
        return {**arrays, "edges": np.asarray(mesh.vertex_nodes)}
    if not hasattr(mesh, "faces"):
        return {**arrays, **_unless_empty(colors=mesh.colors)}

    arrays["faces"] = np.asarray(mesh.faces)
    visual = mesh.visual
    if visual.kind == "texture" and visual.uv is not None:
        visual = visual.to_color()
    if visual.kind == "vertex":
        arrays["colors"] = np.asarray(visual.vertex_colors)
    elif visual.kind == "face":
        arrays["face_colors"] = np.asarray(visual.face_colors)
    return {
        **arrays,
        **_fields("point_data", mesh.vertex_attributes.items(), len(mesh.vertices)),
        **_fields("cell_data", mesh.face_attributes.items(), len(mesh.faces)),
    }


def _of_pyvista(mesh: Any) -> Arrays:
    if hasattr(mesh, "n_blocks"):
        mesh = mesh.combine()
    if not hasattr(mesh, "cast_to_unstructured_grid"):
        raise _unknown(mesh)
    if _is_a_plain_grid(mesh):
        return _of_image(mesh)
    mesh = mesh.cast_to_unstructured_grid()
    if _POLYHEDRON_TYPE in mesh.celltypes:
        mesh = mesh.triangulate()

    arrays = {"points": np.asarray(mesh.points)}
    on_points = _active_first(mesh.point_data, mesh.active_scalars_name)
    for name, values in on_points:
        if name.lower() in ("rgb", "rgba", "colors") and values.shape[1:] in ((3,), (4,)):
            arrays["colors"] = values
    fields = [(name, values) for name, values in on_points if values is not arrays.get("colors")]
    arrays.update(_fields("point_data", fields, mesh.n_points))
    if np.isin(mesh.celltypes, _VERTEX_TYPES).all():
        return arrays
    return {
        **arrays,
        **_fields("cell_data", _active_first(mesh.cell_data, mesh.active_scalars_name), mesh.n_cells),
        "cell_types": np.asarray(mesh.celltypes),
        "offsets": np.asarray(mesh.cell_offsets if hasattr(mesh, "cell_offsets") else mesh.offset),
        "connectivity": np.asarray(mesh.cell_connectivity),
    }


def _is_a_plain_grid(mesh: Any) -> bool:
    is_upright = np.array_equal(getattr(mesh, "direction_matrix", np.eye(3)), np.eye(3))
    return hasattr(mesh, "spacing") and is_upright and len(mesh.point_data) > 0


def _of_image(image: Any) -> Arrays:
    arrays = {"spacing": np.asarray(image.spacing), "origin": np.asarray(image.bounds[::2])}
    nodes = tuple(image.dimensions)
    cells = tuple(max(count - 1, 1) for count in nodes)
    for folder, data, size in [
        ("point_data", image.point_data, nodes),
        ("cell_data", image.cell_data, cells),
    ]:
        fields = _fields(folder, _active_first(data, image.active_scalars_name), int(np.prod(size)))
        for name, values in fields.items():
            # VTK's first index changes fastest.
            arrays[name] = values.reshape(*size[::-1], -1).swapaxes(0, 2)
    return arrays


def _active_first(data: Any, active: str | None) -> list[tuple[str, Array]]:
    return [(name, np.asarray(data[name])) for name in sorted(data.keys(), key=lambda name: name != active)]


def _of_meshio(mesh: Any) -> Arrays:
    if not hasattr(mesh, "cells"):
        raise _unknown(mesh)
    points = numbers(mesh.points, "the points")
    arrays = {"points": points, **_fields("point_data", mesh.point_data.items(), len(points))}
    if not mesh.cells:
        return arrays
    for block in mesh.cells:
        if block.type not in _MESHIO_TYPES:
            raise Error(f"meshio's cells of the type {block.type} are not read; show the mesh's file instead")

    counts = [len(block.data) for block in mesh.cells]
    sizes = np.repeat([block.data.shape[1] for block in mesh.cells], counts)
    on_cells = [(name, np.concatenate(blocks)) for name, blocks in mesh.cell_data.items()]
    return {
        **arrays,
        **_fields("cell_data", on_cells, sum(counts)),
        "cell_types": np.repeat([_MESHIO_TYPES[block.type] for block in mesh.cells], counts),
        "offsets": np.concatenate([[0], np.cumsum(sizes)]),
        "connectivity": np.concatenate([np.ravel(block.data) for block in mesh.cells]),
    }


def _of_open3d(shape: Any) -> Arrays:
    if hasattr(shape, "to_legacy"):
        shape = shape.to_legacy()
    if hasattr(shape, "tetras"):
        return {"points": np.asarray(shape.vertices), "tetrahedra": np.asarray(shape.tetras)}
    if hasattr(shape, "triangles"):
        return _unless_empty(points=shape.vertices, faces=shape.triangles, colors=shape.vertex_colors)
    if hasattr(shape, "lines"):
        return _unless_empty(points=shape.points, edges=shape.lines)
    if hasattr(shape, "points"):
        return _unless_empty(points=shape.points, colors=shape.colors, normals=shape.normals)
    if hasattr(shape, "__len__"):
        return {"points": np.asarray(shape)}
    raise _unknown(shape)


def _fields(folder: str, fields: Iterable[tuple[str, Any]], rows: int) -> Arrays:
    """Returns the fields that have numbers for each row. A library may keep anything beside those."""
    arrays = ((name, np.asarray(values)) for name, values in fields)
    return {
        f"{folder}/{name}": numbers(values, name).reshape(rows, -1)
        for name, values in arrays
        if values.dtype.kind in "biuf" and values.shape[:1] == (rows,) and values.size
    }


def _unless_empty(**arrays: Any) -> Arrays:
    return {name: np.asarray(array) for name, array in arrays.items() if array is not None and len(array)}


def _unknown(value: Any) -> Error:
    return Error(f"a {type(value).__name__} is no mesh, cloud or grid")


_CONVERTERS: dict[str, Callable[[Any], Arrays]] = {
    "trimesh": _of_trimesh,
    "pyvista": _of_pyvista,
    "meshio": _of_meshio,
    "open3d": _of_open3d,
}
