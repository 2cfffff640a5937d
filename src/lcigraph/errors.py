"""The errors that users see as one plain message, never as a traceback."""


class LcigraphError(Exception):
    """Something could not be done. The message says what, and how to put it right."""


class InputError(LcigraphError):
    """A file could not be read."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file, self.cause, self.line = file, cause, line

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.cause}"


class InputWarning(UserWarning):
    """A file could not be read, or something needed a guess. The rest was done all the same."""
