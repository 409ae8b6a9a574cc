# SPDX-License-Identifier: GPL-3.0-or-later
"""What the pictures of a score and of a search have in common."""

import io
from typing import Any

from gnss_icd.errors import InputError


def new_figure(width: float, height: float, is_constrained: bool = True) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("pictures need the package python3-matplotlib") from None
    return Figure((width, height), dpi=100, constrained_layout=is_constrained)


def to_png(figure: Any) -> bytes:
    # The layout of polar axes settles only in a second pass.
    figure.draw_without_rendering()
    image = io.BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()
