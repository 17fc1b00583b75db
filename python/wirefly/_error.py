"""The module's one exception."""


class Error(Exception):
    """Input or options that wirefly cannot use. The message says what is wrong, and where."""

    __module__ = "wirefly"
