"""What CMake makes of a machine's GPUs and its toolkit. Small scripts play nvidia-smi and nvcc."""

import os
import shutil
import subprocess

import pytest

from helpers import ROOT

CUDA_12_4 = [50, 52, 53, 60, 61, 62, 70, 72, 75, 80, 86, 87, 89, 90]
CUDA_13_0 = [75, 80, 86, 87, 88, 89, 90, 100, 110, 103, 120, 121]


def program(folder, name, output, status=0):
    (folder / name).write_text(f"#!/bin/sh\nprintf '{output}'\nexit {status}\n")
    (folder / name).chmod(0o755)
    return folder / name


def cmake(folder, *words):
    environment = {key: value for key, value in os.environ.items() if key not in ("CUDAARCHS", "CUDACXX")}
    environment["PATH"] = f"{folder}:{environment['PATH']}"
    done = subprocess.run(["cmake", *words], cwd=folder, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout, " ".join(done.stderr.split())


@pytest.mark.parametrize(
    ("gpus", "known", "chosen", "warning"),
    [
        ([], CUDA_13_0, "75;80;90;100;120", ""),
        ([], CUDA_12_4, "70;75;80;90", ""),
        (["8.6", "8.6", "12.0"], CUDA_13_0, "86;120", ""),
        (["7.0"], CUDA_12_4, "70", ""),
        (["7.0", "8.0"], CUDA_13_0, "80", "7.0, which this nvcc no longer serves"),
        (["6.1"], CUDA_12_4, "70;75;80;90", "6.1, and enskog needs 7.0"),
        (["12.0"], CUDA_12_4, "90", "12.0, which this nvcc does not know yet"),
        (["13.0"], CUDA_13_0, "121", "13.0, which this nvcc does not know yet"),
    ],
)
def test_architectures_are_those_that_nvcc_knows(tmp_path, gpus, known, chosen, warning):
    program(tmp_path, "nvidia-smi", "\\n".join(gpus), status=0 if gpus else 9)
    nvcc = program(tmp_path, "nvcc", "\\n".join(f"compute_{number}" for number in known))
    (tmp_path / "ask.cmake").write_text(
        f"cmake_minimum_required(VERSION 3.22)\ninclude({ROOT}/cmake/CudaArchitectures.cmake)\n"
        f'enskog_cuda_architectures(chosen {nvcc})\nmessage(STATUS "${{chosen}}")\n'
    )
    status, output, errors = cmake(tmp_path, "-P", "ask.cmake")
    assert (status, output.split()[-1]) == (0, chosen)
    assert warning in errors if warning else errors == ""


@pytest.mark.packaging
@pytest.mark.parametrize(("release", "warning"), [("11.8", "needs CUDA 12"), ("12.0", "cannot compile")])
def test_a_toolkit_that_will_not_do_leaves_a_build_for_the_cpu(tmp_path, release, warning):
    nvcc = program(tmp_path, "nvcc", f"Cuda compilation tools, release {release}, V{release}.89")
    words = ["-S", ROOT, "-B", "build", f"-DENSKOG_NVCC={nvcc}"]
    status, _, errors = cmake(tmp_path, *words)
    assert (status, warning in errors, "Building for the CPU alone" in errors) == (0, True, True)
    status, _, errors = cmake(tmp_path, *words, "-DENSKOG_CUDA=ON")
    assert (status, "-DENSKOG_CUDA=OFF" in errors) == (1, True)


@pytest.mark.packaging
@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
def test_pips_build_takes_the_machines_gpus_and_bears_one_that_nvcc_refuses(tmp_path):
    program(tmp_path, "nvidia-smi", "6.1\\n8.6\\n")
    status, _, errors = cmake(tmp_path, "-S", ROOT, "-B", "build", "-DENSKOG_NATIVE=OFF", "-DENSKOG_CUDA_NEEDS_GPU=ON")
    assert (status, "6.1" in errors) == (0, True)
    assert "CMAKE_CUDA_ARCHITECTURES:STRING=86\n" in (tmp_path / "build/CMakeCache.txt").read_text()
