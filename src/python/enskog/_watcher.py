"""Progress, warnings and Ctrl-C during a call into the library."""

import sys
import time
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any, TypeAlias

from . import _core
from .errors import CaseWarning, SolverError

ProgressCallback: TypeAlias = Callable[[str, float, str], None]


class Display:
    """A line on standard error that rewrites itself; in a log, a new line now and then."""

    def __init__(self) -> None:
        self.interactive = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.restart()

    def restart(self) -> None:
        self.phase, self.width = "", 0
        self.shown_at = self.phase_start = time.monotonic()

    def __call__(self, phase: str, fraction: float, detail: str) -> None:
        now = time.monotonic()
        if phase != self.phase:
            self.phase, self.phase_start = phase, now
        elapsed = now - self.phase_start
        if now - self.shown_at < (0.25 if self.interactive else min(max(elapsed / 4, 2), 300)):
            return
        self.shown_at = now
        left = f", {elapsed * (1 - fraction) / fraction:.0f} s left" if fraction > 0 else ""
        line = f"{phase}: {fraction:4.0%} {detail}{left}"
        if self.interactive:
            line, self.width = "\r" + line.ljust(self.width), len(line)
        print(line, end="" if self.interactive else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)
        self.restart()


class Watcher:
    """Wrap each long call in `with watcher as listener`."""

    def __init__(self, progress: bool | ProgressCallback) -> None:
        self._display = Display()
        self._warned: set[str] = set()
        self._pending: list[str] = []
        show = progress if callable(progress) else self._display if progress else lambda *_: None
        self._listener = _core.Listener(show, self._pending.append)

    def __enter__(self) -> _core.Listener:
        self._display.restart()
        return self._listener

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._display.clear()
        self._listener.raise_pending()
        self._warn(self._pending)

    def accept(self, summary: dict[str, Any]) -> None:
        """Passes on the warnings of a run, and raises if it failed."""
        self._warn(summary["warnings"])
        if summary["message"]:
            raise SolverError(summary["message"])

    def _warn(self, messages: list[str]) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, CaseWarning, stacklevel=4)
