# SPDX-License-Identifier: GPL-3.0-or-later
import os

import pytest
from hypothesis import settings

from gnss_icd import _kernels

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Each test process has one core to itself.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(params=_kernels.simd_targets())
def simd_target(request):
    _kernels.use_simd_target(request.param)
    yield request.param
    _kernels.use_simd_target("")


@pytest.fixture(scope="session")
def qt():
    from PyQt5 import QtWidgets

    return QtWidgets.QApplication(["tests", "-platform", "offscreen"])
