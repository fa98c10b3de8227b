"""Points the tests at a build: the folder in ENSKOG_BUILD, or build/."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BUILD = Path(os.environ.get("ENSKOG_BUILD", ROOT / "build")).resolve()
os.environ["MPLBACKEND"] = "agg"
os.environ["ENSKOG_PYTHON"] = sys.executable
# The tests' copy of the library also has the strict device. Once loaded, it serves the extension too.
os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(
    filter(None, [str(BUILD / "testing"), os.environ.get("LD_LIBRARY_PATH")])
)
ctypes.CDLL(str(BUILD / "testing/libenskog.so"))
sys.path.insert(0, str(BUILD / "python"))


@pytest.fixture(scope="session")
def no_gpu():
    """Why there is no GPU, or None."""
    import enskog

    try:
        enskog.check(ROOT / "cases/slit.toml", device="cuda")
    except enskog.ResourceError as error:
        return str(error)
    return None


@pytest.fixture(params=["cpu", "strict", "cuda"])
def device(request, no_gpu):
    if request.param == "cuda" and no_gpu:
        pytest.skip(f"CUDA not run: {no_gpu}")
    return request.param


class Command:
    """The program, working in a scratch folder."""

    def __init__(self, folder, program=BUILD / "enskog"):
        self.folder, self.program = folder, program

    def words(self, arguments, settings):
        overrides = [word for key, value in (settings or {}).items() for word in ("--set", f"{key}={value}")]
        return [str(word) for word in (self.program, *arguments, *overrides)]

    def __call__(self, *arguments, settings=None, status=0, launcher=(), **options):
        done = subprocess.run(
            [*launcher, *self.words(arguments, settings)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=600,
            **options,
        )
        assert status is None or done.returncode == status, done.stderr
        return done

    def start(self, *arguments, settings=None, launcher=()):
        return subprocess.Popen(
            [*launcher, *self.words(arguments, settings)],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )


@pytest.fixture
def cli(tmp_path):
    return Command(tmp_path)
