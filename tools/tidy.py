"""Runs clang-tidy on what the given builds compile, and fails if a C++ source file is in none of them."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# One instance of the solver's templates stands for all.
REDUNDANT = re.compile(r"/engines/(?!cpu_double_3d|cuda_float_2d\.standin)|examples\.cpp$")
NEEDS_NVCC = "idle_kernels.cpp"
GCC_ONLY = re.compile(r" (-fno-ivopts|--param=\S+|-Werror)")


def sources_in(unit: str) -> set[str]:
    """A unity file includes its layer's sources."""
    return set(re.findall(r'#include "(.*\.c(?:pp|u))"', Path(unit).read_text())) or {unit}


def main(builds: list[str]) -> int:
    units, covered = [], set[str]()
    for build in builds:
        for entry in json.loads((Path(build) / "compile_commands.json").read_text()):
            by_nvcc = " -x cu " in entry["command"]
            if not by_nvcc and not REDUNDANT.search(entry["file"]) and not sources_in(entry["file"]) <= covered:
                covered |= sources_in(entry["file"])
                units.append(entry | {"command": GCC_ONLY.sub("", entry["command"])})
    missed = [
        file
        for folder in ("kernels", "src", "tests", "tools")
        for file in Path(folder).resolve().rglob("*.cpp")
        if str(file) not in covered and (file.name != NEEDS_NVCC or shutil.which("nvcc"))
    ]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        (Path(folder) / "compile_commands.json").write_text(json.dumps(units))
        command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", "-p", folder]
        runs = list(
            pool.map(lambda unit: subprocess.run([*command, unit["file"]], capture_output=True, text=True), units)
        )
    failures = [run.stdout + run.stderr for run in runs if run.returncode != 0] + [
        f"no build compiles {file}\n" for file in missed
    ]
    print(*failures, f"clang-tidy: {len(covered)} files, {len(failures)} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
