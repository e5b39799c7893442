"""The errors that stop work. Whatever can be survived is a `Finding` instead."""


class PriopathError(Exception):
    """Input that cannot be used. The message names the file, the place and the cure."""


class ForeignFileError(PriopathError):
    """A sound file that holds no process. Inside a folder it is passed over."""


class TooLargeError(PriopathError):
    """The work would pass one of the limits in docs/limits.md."""


class VerificationError(Exception):
    """A generated suite failed its own check: a bug in priopath, never in the input."""
