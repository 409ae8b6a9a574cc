# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou: B1I, B2I and B3I with D1 and D2, and B1C, B2a and B2b with B-CNAV1 to B-CNAV3.

Only the document of B1I and B2I was at hand. docs/conformance.md says where each fact comes from.
"""

BLOCKS = {"blocks": "b2a_modulator d1_modulator d2_modulator qmboc_modulator"}
