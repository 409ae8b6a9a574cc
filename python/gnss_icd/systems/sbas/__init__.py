# SPDX-License-Identifier: GPL-3.0-or-later
"""SBAS on L1: corrections for GPS from geostationary satellites.

RTCA DO-229 was not at hand. docs/conformance.md says where each fact comes from.
"""

BLOCKS: dict[str, str] = {}
