# SPDX-License-Identifier: GPL-3.0-or-later
"""Open Service Navigation Message Authentication. docs/conformance.md names its sources."""
