"""Runs the program as `python -m wirefly`, for where pip's folder of scripts is not on the PATH."""

import os
import sys

from ._program import locate

os.execv(locate(), ["wirefly", *sys.argv[1:]])
