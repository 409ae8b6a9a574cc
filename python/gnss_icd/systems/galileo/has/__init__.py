# SPDX-License-Identifier: GPL-3.0-or-later
"""The High Accuracy Service on E6-B (Galileo HAS SIS ICD, issue 1.0)."""
