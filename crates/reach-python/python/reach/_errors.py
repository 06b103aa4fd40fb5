"""The exceptions, and the warning."""

from ._values import Place


class Error(Exception):
    """Anything that goes wrong in Reach. It prints as the command line draws it."""

    message: str
    """The cause, on one line."""
    place: Place | None

    def __init__(self, drawn: str, message: str | None = None, place: Place | None = None) -> None:
        super().__init__(drawn)
        self.message = drawn if message is None else message
        self.place = place


class ModelError(Error):
    """The model, or Alloy text in an option, cannot be read or run, or has a warning that is denied."""


class DataError(Error):
    """Data or saved progress cannot be read, or does not fit the model."""


class OptionError(Error, ValueError):
    """An option has a value that it cannot have, names what the model lacks, or contradicts another."""


class LimitError(Error):
    """The model or the data may be sound, but a limit leaves the question open."""


class TimeLimitError(LimitError):
    """The `timeout` passed before the answer was whole."""


class ModelWarning(UserWarning):
    """Something in the model, in a command or in its options that may not be meant."""
