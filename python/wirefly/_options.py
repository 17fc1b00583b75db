"""Keywords as the program's options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._error import Error

#: The options whose list is one value. Any other list of words repeats its option.
_JOINED_BY = {"size": "x", "image-size": "x", "view": ",", "columns": ",", "arrows": ","}

#: The flags that are off unless they are given, and that have no `--no-` form.
_PLAIN_FLAGS = {"check", "connect", "each", "objects", "watch"}

#: No option takes more numbers than this.
_MOST_NUMBERS = 64


def arguments(options: Mapping[str, Any]) -> list[str]:
    return [
        word for name, value in options.items() for word in _spell(name.strip("_").replace("_", "-"), value)
    ]


def _spell(name: str, value: Any) -> list[str]:
    values = value.values() if isinstance(value, Mapping) else [value]
    if any(np.prod(getattr(item, "shape", ())) > _MOST_NUMBERS for item in values):
        raise Error(f'{name} is no option that takes an array; for colour, use fields={{"name": values}}')
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or value is False and (name in _PLAIN_FLAGS or name.startswith("no-")):
        return []
    if isinstance(value, bool):
        return [f"--{name}" if value else f"--no-{name}"]
    if isinstance(value, Mapping):
        return [f"--{name}={key}={_joined(name, item)}" for key, item in value.items()]
    if isinstance(value, (list, tuple)) and name not in _JOINED_BY and not all(map(_is_a_number, value)):
        return [word for item in value for word in _spell(name, item)]
    return [f"--{name}={_joined(name, value)}"]


def _joined(name: str, value: Any) -> str:
    items = value if isinstance(value, (list, tuple)) else [value]
    return _JOINED_BY.get(name, ",").join(
        str(item.item() if hasattr(item, "item") else item) for item in items
    )


def _is_a_number(value: Any) -> bool:
    return isinstance(value, (int, float)) or getattr(value, "ndim", None) == 0
