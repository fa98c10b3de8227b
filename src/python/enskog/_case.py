"""Python values into the TOML, overrides and attached arrays that the library reads."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .errors import InputError

CaseLike: TypeAlias = str | PathLike[str] | Mapping[str, Any]
Overrides: TypeAlias = Mapping[str, Any] | Sequence[str] | None

# The keys that name a file of numbers, and so may hold an array instead.
_ARRAY_KEYS = ("file", "initial.density", "initial.velocity")
# The override that each array argument stands for.
_ARRAY_ARGUMENTS = {
    "solid": 'solid.+={{shape = "mask", file = {}}}',
    "potential": 'potential.+={{kind = "array", file = {}}}',
    "density": "initial.density={}",
    "velocity": "initial.velocity={}",
}


def as_doubles(values: ArrayLike, name: str) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name}: must hold real numbers, not {array.dtype}")
    return np.asarray(array, dtype=np.float64, order="C")


def spell(value: Any, key: str, arrays: dict[str, NDArray[np.float64]]) -> str:
    """`value` as TOML. An array in the place of a file goes into `arrays`."""
    if isinstance(value, np.ndarray) and (key in _ARRAY_KEYS or key.rpartition(".")[2] in _ARRAY_KEYS):
        arrays[key] = as_doubles(value, key)
        value = f"array:{key}"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, PathLike):
        value = fspath(value)
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, f"{key}.", arrays)) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(spell(item, f"{key}.{i}", arrays) for i, item in enumerate(value)) + "]"
    raise InputError(f"{key} = {value!r}: a case holds numbers, text, lists and tables, not {type(value).__name__}")


def _entries(table: Mapping[str, Any], prefix: str, arrays: dict[str, NDArray[np.float64]]) -> list[str]:
    return [f"{spell(str(key), '', arrays)} = {spell(value, f'{prefix}{key}', arrays)}" for key, value in table.items()]


def make_case(case: CaseLike, overrides: Overrides = None, **fields: ArrayLike | None) -> _core.Case:
    arrays: dict[str, NDArray[np.float64]] = {}
    if isinstance(overrides, Mapping):
        settings = [f"{key}={spell(value, key, arrays)}" for key, value in overrides.items()]
    else:
        settings = [overrides] if isinstance(overrides, str) else list(overrides or ())
    for name, values in fields.items():
        if values is not None:
            arrays[name] = as_doubles(values, name)
            settings.append(_ARRAY_ARGUMENTS[name].format(f'"array:{name}"'))
    if isinstance(case, Mapping):
        return _core.Case.parse("\n".join(_entries(case, "", arrays)), settings, arrays)
    return _core.Case.load(case, settings, arrays)


def make_options(device: str, precision: str, threads: int | None) -> _core.Options:
    if precision not in ("double", "single"):
        raise InputError(f'precision = "{precision}": must be double or single')
    return _core.Options(device, precision == "single", threads or 0)
