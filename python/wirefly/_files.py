"""Arrays as files: for the program to read at once, or for a view that is elsewhere."""

from __future__ import annotations

import contextlib
import io
import os
import secrets
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ._error import Error

Array = NDArray[Any]
#: The members of an .npz, by the names that the program knows.
Arrays = dict[str, Array]

#: The name of a lone array whose meaning the program is to decide.
BARE = "arr_0"

_DESCRIPTORS = Path("/proc/self/fd")


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="wirefly-") as folder:
        yield Path(folder)


@contextlib.contextmanager
def temporary(arrays: Arrays) -> Iterator[tuple[Path, list[int]]]:
    """Yields a path to the arrays, and the descriptors that a child needs in order to open it."""
    if _DESCRIPTORS.is_dir():
        # A file with no name is gone even if the process is killed, as when a link drops.
        with tempfile.TemporaryFile() as nameless:
            _save(arrays, nameless)
            yield _DESCRIPTORS / str(nameless.fileno()), [nameless.fileno()]
    else:
        with scratch_folder() as folder:
            with open(folder / "arrays", "wb") as file:
                _save(arrays, file)
            yield folder / "arrays", []


def replace(path: Path, arrays: Arrays) -> None:
    # The name begins with a dot, so that a folder that is watched does not take it for a step.
    unfinished = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with open(unfinished, "xb") as file:
            _save_archive(arrays, file)
        os.replace(unfinished, path)
    except OSError as error:
        raise Error(f"{path}: {error.strerror}") from error
    finally:
        unfinished.unlink(missing_ok=True)


def send(arrays: Arrays, stream: IO[bytes]) -> None:
    binary = getattr(stream, "buffer", stream)
    if not hasattr(binary, "write"):
        raise Error("write takes a path or a stream first")
    # An archive's offsets must count from its own start, wherever the stream has got to.
    archive = io.BytesIO()
    _save_archive(arrays, archive)
    binary.write(archive.getbuffer())
    binary.flush()


def _save(arrays: Arrays, file: IO[bytes]) -> None:
    if list(arrays) == [BARE]:
        np.save(file, arrays[BARE], allow_pickle=False)
    else:
        _save_archive(arrays, file)
    file.flush()


def _save_archive(arrays: Arrays, file: IO[bytes]) -> None:
    members: dict[str, Any] = arrays
    np.savez(file, **members)
