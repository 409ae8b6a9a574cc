# SPDX-License-Identifier: GPL-3.0-or-later
"""Conditioning and quality of the samples."""
