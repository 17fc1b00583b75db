"""A 3D viewer for the terminal.

    wirefly.show(points)
    wirefly.show(vertices, faces, fields={"error": error})
    wirefly.show({"predicted": mesh, "true": "scan.ply"}, split=True)

An input is a path, an array, a pair of vertices and faces, or an object of trimesh, PyVista, meshio
or Open3D. A dict names several. `faces`, `colors` and `fields` belong to the first input. Any other
keyword is an option of the program, with `_` for `-`; `wirefly --help` lists them.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO

from . import _files, _program
from ._error import Error
from ._inputs import Input, gather

__all__ = ["Error", "info", "render", "save", "show", "write"]

_NOTEBOOK_IMAGE_SIZE = "800x600"


def show(*inputs: object, **options: Any) -> None:
    """Opens the view, and returns when it is quit.

    With no terminal it prints a frame, and in a notebook it shows a picture.
    """
    if _is_in_a_notebook():
        display = sys.modules["IPython.display"]
        usual = {"image_size": _NOTEBOOK_IMAGE_SIZE, "background": "light"}
        with _files.scratch_folder() as folder:
            picture = folder / "picture.png"
            save(picture, *inputs, **{**usual, **options})
            display.display(display.Image(picture.read_bytes()))
    elif _program.has_a_terminal():
        _program.view(gather(inputs, options), options)
    else:
        print(render(*inputs, **options), end="", flush=True)


def render(*inputs: object, **options: Any) -> str:
    """Returns one frame as text. It has no colour unless `color` asks for some."""
    return _program.output(gather(inputs, options), options, "--print")


def info(*inputs: object, **options: Any) -> dict[str, Any]:
    """Returns what `--json` says. With `check=True`, a faulty mesh is a result and no error."""
    facts: dict[str, Any] = json.loads(_program.output(gather(inputs, options), options, "--json"))
    return facts


def save(path: str | os.PathLike[str], *inputs: object, **options: Any) -> None:
    """Writes a picture. The extension says which kind: .png, .svg, .gif, .txt, .ans or .csv."""
    if not isinstance(path, (str, os.PathLike)):
        raise Error("save takes the picture's path first")
    _program.output(gather(inputs, options), options, f"--output={os.fspath(path)}")


def write(
    target: str | os.PathLike[str] | BinaryIO,
    *geometry: object,
    faces: object = None,
    colors: object = None,
    fields: Mapping[str, object] | None = None,
) -> None:
    """Writes one input as an .npz that wirefly reads.

    A path is replaced in one step, so `wirefly --watch` never sees half of it. To a stream, such
    as `sys.stdout.buffer`, each call adds a frame that replaces the last.
    """
    arrays = _only_arrays(gather(geometry, {"faces": faces, "colors": colors, "fields": fields}))
    if not isinstance(target, (str, os.PathLike)):
        _files.send(arrays, target)
    elif Path(target).suffix.lower() == ".npz":
        _files.replace(Path(target), arrays)
    else:
        raise Error(f"{os.fspath(target)}: write makes an .npz, so the name must end in that")


def _only_arrays(inputs: list[Input]) -> _files.Arrays:
    if len(inputs) > 1 or isinstance(inputs[0].content, Path):
        raise Error("write takes one input, which is in memory")
    return inputs[0].content


def _is_in_a_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    return hasattr(shell, "kernel")
