# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou: B1C and B2a, with their messages B-CNAV1 and B-CNAV2.

Their documents were not at hand. docs/conformance.md says where each fact comes from.
"""

BLOCKS = {"blocks": "b2a_modulator qmboc_modulator"}
