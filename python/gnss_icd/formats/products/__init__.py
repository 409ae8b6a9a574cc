# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of precise point positioning."""
