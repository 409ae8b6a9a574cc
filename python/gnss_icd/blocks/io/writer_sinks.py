# SPDX-License-Identifier: GPL-3.0-or-later
"""The sinks that write standard formats.

But for the dump's, each `path` may also be "-" for standard output, "tcp:PORT" to serve programs on
this machine, or "tcp:ADDRESS:PORT".
"""

from collections.abc import Callable, Sequence

from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.chrony import ChronyWriter
from gnss_icd.formats.outputs.loop_dump import LoopDumpWriter
from gnss_icd.formats.outputs.nmea import NmeaWriter
from gnss_icd.formats.outputs.records import Writer
from gnss_icd.formats.outputs.rtcm import RtcmWriter
from gnss_icd.formats.outputs.tracks import GPX, KML, TrackWriter
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.rinex.obs_writer import ObservationWriter, Station
from gnss_icd.navigation.geodesy import given_place
from gnss_icd.records import Record


class WriterSink(MessageBlock):
    def __init__(
        self,
        writer: Writer,
        takes: Sequence[str] = ("records",),
        on_time: Callable[[float], None] | None = None,
    ) -> None:
        super().__init__(takes=takes)
        self._writer, self._on_time = writer, on_time

    def _note_time(self, t: float) -> None:
        if self._on_time:
            self._on_time(t)

    def _handle(self, records: list[Record]) -> None:
        try:
            self._writer.add(records)
        except (KeyError, TypeError, AttributeError) as error:
            self._drop(f"it is not a record of this module's blocks ({error!r})")

    def _close(self) -> None:
        self._writer.close()


class loop_dump_sink(WriterSink):
    def __init__(self, path: Pathname = "loops.npz") -> None:
        """Keeps each channel's correlations, discriminators, NCOs and bandwidths for numpy.load.

        In: tracking's `loops`. The file is written when the flowgraph ends.
        """
        super().__init__(LoopDumpWriter(path), takes=["loops"])


class nmea_sink(WriterSink):
    def __init__(self, path: Pathname = "-") -> None:
        """Writes each fix as NMEA 0183: RMC, GGA, GSA, GSV, GST, VTG and ZDA.

        In: `records`, with the fixes, and the events if a lost fix is to be shown. `path` may be
        "tcp:PORT".
        """
        super().__init__(NmeaWriter(path))


class chrony_sink(WriterSink):
    def __init__(self, path: Pathname = "/run/chrony.gnss-icd.sock") -> None:
        """Gives chrony the time of each fix, through the socket of its `refclock SOCK`.

        In: `records`, with the fixes of a receiver that the radio source feeds. Nothing is sent
        while the time is rough, assumed or suspect.
        """
        super().__init__(ChronyWriter(path))


class gpx_sink(WriterSink):
    def __init__(self, path: Pathname = "-") -> None:
        """Writes the fixes as a GPX track.

        In: `records`, with the fixes, and the events if a lost fix is to end a segment.
        """
        super().__init__(TrackWriter(path, GPX))


class kml_sink(WriterSink):
    def __init__(self, path: Pathname = "-") -> None:
        """Writes the fixes as a KML line.

        In: `records`, with the fixes, and the events if a lost fix is to end a line.
        """
        super().__init__(TrackWriter(path, KML))


class rinex_nav_sink(WriterSink):
    def __init__(self, path: Pathname = "-", version: int = 4) -> None:
        """Writes the ephemerides, ionosphere models and time offsets as RINEX.

        In: `messages`, from any number of parsers or from a receiver's records. Version 3 has no
        place for CNAV, CNAV-2, B-CNAV or NavIC L1. `path` may be "tcp:PORT".
        """
        super().__init__(NavigationWriter(path, version), takes=["messages"])


class rinex_obs_sink(WriterSink):
    def __init__(
        self,
        path: Pathname = "-",
        version: int = 3,
        *,
        aligned: bool = True,
        marker: str = "",
        antenna: str = "",
        antenna_height_m: float = 0.0,
    ) -> None:
        """Writes pseudorange, carrier phase, Doppler and C/N0 as a RINEX observation file.

        In: `observables`, and `records` with the ephemerides and fixes, which give the week and set
        the clock. NavIC L1 needs version 4. `path` may be "tcp:PORT".

        With `aligned`, the epochs lie on whole intervals of GPS time, and otherwise on those of the
        samples. `marker`, `antenna` and `antenna_height_m` go into the header.
        """
        station = Station(marker, antenna, antenna_height_m)
        super().__init__(
            ObservationWriter(path, version, station, aligned), takes=["observables", "records"]
        )


class rtcm_sink(WriterSink):
    def __init__(
        self, path: Pathname = "-", position: Sequence[float] | None = None, *, aligned: bool = True
    ) -> None:
        """Writes RTCM 3: MSM7 observations, and the ephemerides every 10 s.

        In: `observables`, and `records` with the ephemerides and fixes. A base station gives its
        surveyed latitude, longitude and height as `position`, which is sent as message 1005. `path`
        may be "tcp:PORT". With `aligned`, the epochs lie on whole intervals of GPS time.
        """
        station = given_place(position) if position else None
        super().__init__(RtcmWriter(path, station, aligned), takes=["observables", "records"])
