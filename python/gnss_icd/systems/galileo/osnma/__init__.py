# SPDX-License-Identifier: GPL-3.0-or-later
"""Open Service Navigation Message Authentication, as in the OSNMA SIS ICD from issue 1.0 on."""
