# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels, cross-compiled for 64-bit ARM and run under QEMU, against the plain loops here."""

import os
import platform
import shutil
import subprocess

import numpy as np
import pytest

from support import HANG_S, MAY_SKIP, ROOT

TRIPLET = "aarch64-linux-gnu"
LIBRARIES = ("libhwy-dev", "libhwy1", "libfftw3-dev", "libfftw3-single3")

pytestmark = [
    pytest.mark.xdist_group("arm"),
    pytest.mark.skipif(
        MAY_SKIP and (platform.machine() != "x86_64" or not shutil.which(f"{TRIPLET}-g++")),
        reason="there is no cross-compiler for ARM",
    ),
]


def run(*words, **options):
    result = subprocess.run(
        [*map(str, words)], capture_output=True, text=True, timeout=2 * HANG_S, **options
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr
    return result.stdout


def arm_libraries(folder):
    """Debian's, unpacked into a folder. The system's own lists of packages are left alone."""
    for name in ("lists/partial", "cache"):
        (folder / name).mkdir(parents=True)
    settings = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "APT::Sandbox::User": "root",
        "Dir::State::Lists": folder / "lists",
        "Dir::State::status": os.devnull,
        "Dir::Cache": folder / "cache",
    }
    apt = ["apt-get", *(f"-o{key}={value}" for key, value in settings.items())]
    try:
        run(*apt, "update")
        run(*apt, "download", *LIBRARIES, cwd=folder)
    except AssertionError:
        if MAY_SKIP:
            pytest.skip("this system's sources of packages have none for ARM")
        raise
    for package in folder.glob("*.deb"):
        run("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root"


def build(folder, *options, environment=os.environ):
    flags = ["-GNinja", "-DCMAKE_BUILD_TYPE=Release", "-DGNSS_ICD_WERROR=ON", *options]
    run("cmake", "-S", ROOT / "checks/arm", "-B", folder, *flags, env=environment)
    run("cmake", "--build", folder)
    return folder / "exercise"


def results(*command):
    lines = (line.split() for line in run(*command).splitlines())
    return {name: np.array(values, float) for name, *values in lines}


@pytest.fixture(scope="module")
def on_arm(tmp_path_factory):
    root = arm_libraries(tmp_path_factory.mktemp("packages"))
    libraries = root / "usr/lib" / TRIPLET
    paths = {"PKG_CONFIG_SYSROOT_DIR": str(root), "PKG_CONFIG_LIBDIR": str(libraries / "pkgconfig")}
    cross = ["-DCMAKE_SYSTEM_NAME=Linux", f"-DCMAKE_CXX_COMPILER={TRIPLET}-g++"]
    program = build(tmp_path_factory.mktemp("arm"), *cross, environment=os.environ | paths)
    return ["-L", f"/usr/{TRIPLET}", "-E", f"LD_LIBRARY_PATH={libraries}", program]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    program, built = tmp_path_factory.mktemp("plain") / "exercise", ROOT / "build/lib/libkernels.a"
    libraries = run("pkg-config", "--cflags", "--libs", "libhwy", "fftw3f").split()
    source = ROOT / "checks/arm/exercise.cc"
    # A copy from outside a buffer then fails every time, and not by the heap's layout.
    flags = ["-std=c++17", "-fsanitize=address", "-I", ROOT / "include"]
    run("g++", *flags, source, built, *libraries, "-o", program)
    return results(program, "plain")


# A Raspberry Pi 4's processor, and one with scalable vectors, which the kernels must not choose.
@pytest.mark.parametrize(("processor", "target"), [("cortex-a72", "NEON"), ("max", "")])
def test_the_kernels_give_the_same_on_arm(on_arm, reference, processor, target):
    found = results("qemu-aarch64", "-cpu", processor, *on_arm, target)
    assert found.keys() == reference.keys()
    for name, expected in reference.items():
        assert len(expected) > 5
        # A value on the edge between two 8-bit steps may round either way. At 16 Msps, rounding
        # also makes the closed loop pick a neighbouring replica delay in some periods.
        is_on_edge = name.endswith(("/8/centred", "/8/notched")) or (
            name.startswith("16000000/") and name.endswith("/closed-loop")
        )
        share = 0.03 if is_on_edge else 0.002
        np.testing.assert_allclose(found[name], expected, 0, share * expected.std(), err_msg=name)
        assert np.median(abs(found[name] - expected)) <= 0.002 * expected.std(), name
