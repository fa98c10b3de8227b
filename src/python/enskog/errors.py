"""The command's exit statuses as exceptions, with the same messages."""


class Error(Exception):
    """Base of enskog's errors."""


class InputError(Error, ValueError):
    """A case, a file or an option breaks a rule."""


class SolverError(Error, RuntimeError):
    """The solution diverged or did not converge."""


class ResourceError(Error, RuntimeError):
    """Memory, disk or a device is missing or used up."""


class CaseWarning(UserWarning):
    """The case runs, but may not mean what was intended, or lies outside the model's range."""
