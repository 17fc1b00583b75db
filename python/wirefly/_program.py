"""Finding the program, and running it."""

from __future__ import annotations

import contextlib
import functools
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import _files, _options
from ._error import Error
from ._inputs import Input, one

#: The statuses of a run that has given its result. A mesh that fails `--check` has the second.
_RESULTS = (0, 3)

_WARNING = "wirefly: warning: "
#: A warning is blamed on the caller of `show` or the like, which is this many frames up.
_CALLERS_LEVEL = 4


@functools.cache
def locate() -> Path:
    """Returns the program that was installed with this module, or else one on the PATH."""
    name = "wirefly" + (sysconfig.get_config_var("EXE") or "")
    packages = Path(__file__).parent.parent
    # `pip install --target` puts scripts beside the module, and the other ways under its prefix.
    prefixes = [packages, *list(packages.parents)[:3]]
    places = [prefix / folder / name for prefix in prefixes for folder in ("bin", "Scripts")]
    for place in [*places, Path(sysconfig.get_path("scripts")) / name, shutil.which(name)]:
        if place is not None and os.path.isfile(place):
            return Path(place)
    raise Error("the wirefly program is not installed beside its module, nor on the PATH")


def has_a_terminal() -> bool:
    """Returns whether output goes to a terminal that this job may take over."""
    try:
        if not sys.stdout.isatty():
            return False
        return not hasattr(os, "tcgetpgrp") or os.tcgetpgrp(sys.stdout.fileno()) == os.getpgrp()
    except (AttributeError, OSError, ValueError):
        return False


def view(inputs: list[Input], options: dict[str, Any]) -> None:
    sys.stdout.flush()
    _run(inputs, options, [], sys.stdout.fileno())


def output(inputs: list[Input], options: dict[str, Any], mode: str) -> str:
    return _run(inputs, options, [mode], subprocess.PIPE)


def _run(inputs: list[Input], options: dict[str, Any], mode: list[str], stdout: int) -> str:
    with (
        _command(inputs, options) as (words, descriptors),
        subprocess.Popen(
            [str(locate()), *mode, *words],
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.PIPE,
            pass_fds=descriptors,
            encoding="utf-8",
            errors="replace",
        ) as child,
    ):
        try:
            printed, said = child.communicate()
        except BaseException:
            # The program gives the terminal back on SIGTERM, as it could not on SIGKILL.
            child.terminate()
            child.wait()
            raise

    if child.returncode == -signal.SIGINT:
        raise KeyboardInterrupt
    lines = said.splitlines()
    for line in lines:
        if line.startswith(_WARNING):
            warnings.warn(f"wirefly: {line.removeprefix(_WARNING)}", stacklevel=_CALLERS_LEVEL)
    if child.returncode not in _RESULTS:
        raise Error(_message(lines) or f"the program ended with status {child.returncode}")
    return printed or ""


def _message(lines: list[str]) -> str:
    """Returns the program's error, less its warnings and its advice on the command line."""
    unwanted = (_WARNING, "Usage:", "For more information", "  tip: to pass")
    kept = [line for line in lines if line and not line.startswith(unwanted)]
    return "\n".join(kept).removeprefix("wirefly: ").removeprefix("error: ")


@contextlib.contextmanager
def _command(inputs: list[Input], options: dict[str, Any]) -> Iterator[tuple[list[str], list[int]]]:
    """Yields the program's arguments, and the descriptors of the files that they name."""
    options = dict(options)
    reference = options.pop("compare", None)
    with contextlib.ExitStack() as files:
        descriptors: list[int] = []

        def path_of(given: Input) -> Path:
            if isinstance(given.content, Path):
                return given.content
            path, needed = files.enter_context(_files.temporary(given.content))
            descriptors.extend(needed)
            return path

        paths = [path_of(given) for given in inputs]
        names = [given.name or str(path) for given, path in zip(inputs, paths)]
        if reference is not None:
            compared = one(reference)
            options["compare"] = path_of(compared)
            names.append(str(compared.content) if isinstance(compared.content, Path) else "reference")
        options.setdefault("name", names)
        yield [*_options.arguments(options), "--", *map(str, paths)], descriptors
