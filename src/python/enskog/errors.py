"""The command's exit statuses as exceptions, with the same messages but for the flags."""

import re

# The library words its advice for the command line.
_ARGUMENTS = {
    "--overwrite": "overwrite=True",
    "--resume": "resume=True",
    "--output": "output=",
    "--precision single": 'precision="single"',
    "--device": "device=",
    "--shard I/N": "shard=(I, N)",
    "--vary KEY=A,B,C": "key in vary",
    "--vary": "vary",
    "--set": "override",
}
_FLAGS = re.compile(r"(?<![^\s(])(" + "|".join(_ARGUMENTS) + r")(?![\w/-])")


def in_python_words(message: str) -> str:
    """A message of the library, with the arguments of Python's functions in place of the command's flags."""
    return _FLAGS.sub(lambda flag: _ARGUMENTS[flag[0]], message)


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
