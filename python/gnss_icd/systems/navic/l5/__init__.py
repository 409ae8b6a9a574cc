# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC's L5 signal and its message. Sections are those of the IRNSS SPS ICD, version 1.1."""
