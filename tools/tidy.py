"""Runs clang-tidy on what the given builds compile, and fails if a C++ source file is in none of them."""

import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# One precision of the kernels stands for both.
REDUNDANT = re.compile(r"/units/(?![a-z]+_cpu_double\.|fluid_cuda\.standin)|examples\.cpp$")
NEEDS_NVCC = "idle_kernels.cpp"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "enskog/tidy"
GCC_ONLY = re.compile(r" (-fno-ivopts|--param=\S+|-Werror)")


def sources_in(unit: str) -> set[str]:
    """A unity file includes its layer's sources."""
    return set(re.findall(r'#include "(.*\.c(?:pp|u))"', Path(unit).read_text())) or {unit}


def check(unit: dict[str, str], command: list[str]) -> str:
    """The complaints about a unit. One that has passed with the same sources, flags and checks is not read again."""
    words = shlex.split(re.sub(r" -o \S+", "", unit["command"]))
    rule = subprocess.check_output([*words, "-MM"], cwd=unit["directory"], text=True)
    sources = [Path(unit["directory"], name) for name in shlex.split(rule.replace("\\\n", " "))[1:]]
    key = hashlib.sha256(subprocess.check_output([command[0], "--version"]))
    for text in (unit["command"].encode(), *(file.read_bytes() for file in (Path(".clang-tidy"), *sources))):
        key.update(text.replace(bytes(Path.cwd()), b""))  # so that all checkouts share what has passed
    passed = PASSED / key.hexdigest()
    if passed.exists():
        return ""
    run = subprocess.run([*command, unit["file"]], capture_output=True, text=True)
    if run.returncode != 0:
        return run.stdout + run.stderr or f"clang-tidy broke down on {unit['file']}"
    PASSED.mkdir(parents=True, exist_ok=True)
    passed.touch()
    return ""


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
        failures = [complaints for complaints in pool.map(lambda unit: check(unit, command), units) if complaints]
    failures += [f"no build compiles {file}\n" for file in missed]
    print(*failures, f"clang-tidy: {len(covered)} files, {len(failures)} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
