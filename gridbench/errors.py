"""The errors whose message is meant for the user."""


class GridbenchError(Exception):
    """Something that the user can put right. The command line prints it with no traceback."""


class InputError(GridbenchError, ValueError):
    """A spec, a file or an argument is wrong."""


class FieldError(InputError):
    """One named setting is wrong, so a spec can point at its line."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class GridbenchWarning(UserWarning):
    """The work goes on, but its result may not be what the user meant."""
