# SPDX-License-Identifier: GPL-3.0-or-later
"""Many runs of the receiver, on Dask."""
