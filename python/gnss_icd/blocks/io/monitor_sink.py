# SPDX-License-Identifier: GPL-3.0-or-later
"""The block of the status page."""

from gnss_icd.blocks.io.writer_sinks import WriterSink
from gnss_icd.display.monitor import Monitor


class monitor_sink(WriterSink):
    def __init__(self, address: str | int = "8080") -> None:
        """Serves a live status page to a browser, and the same as JSON at /status.json.

        In: the receiver's `records`, `observables`, `correlations` and `spectra`; the page shows
        what it is sent. `address` is a port on this machine's loopback, or ADDRESS:PORT. Anyone who
        can reach it sees the position.
        """
        monitor = Monitor(address)
        self.url = monitor.url
        super().__init__(monitor, ("records", "observables", "correlations", "spectra"))
