"""What can be known about the CUDA device from its machine code."""

import re
import subprocess
from pathlib import Path

import pytest

from conftest import BUILD


def test_the_fused_kernel_spills_no_registers():
    cache = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))
    if cache["ENSKOG_CUDA"] != "ON":
        pytest.skip("CUDA not compiled: there is no toolkit")
    tool = Path(cache["CMAKE_CUDA_COMPILER"]).resolve().with_name("cuobjdump")
    listing = subprocess.check_output([tool, "--dump-resource-usage", BUILD / "lib/libenskog.so"], text=True)
    # Spilled registers, and arrays that did not stay in registers, both go to the stack.
    stacks = re.findall(r"Function \S*CollideAndStream\S*\s+REG:\d+ STACK:(\d+)", listing)
    families, precisions, lattices = 5, 2, 2
    assert stacks == ["0"] * families * precisions * lattices * len(set(re.findall(r"arch = (sm_\w+)", listing)))
    assert stacks
