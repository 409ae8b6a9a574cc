# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver would measure in a scenario, without any samples."""
