# SPDX-License-Identifier: GPL-3.0-or-later
"""From a scenario to what arrives at the antenna."""
