# SPDX-License-Identifier: GPL-3.0-or-later
"""What a satellite's broadcast is made from."""
