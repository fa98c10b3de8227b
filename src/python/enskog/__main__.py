"""Starts the enskog command that a wheel carries."""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "bin", "enskog")
    os.environ.setdefault("ENSKOG_PYTHON", sys.executable)
    os.execv(program, [program, *sys.argv[1:]])


if __name__ == "__main__":
    main()
