# SPDX-License-Identifier: GPL-3.0-or-later
"""A small, clean file of each format that we read."""

import base64
import io
import json
import struct
import tarfile

from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from support import pyubx2

TIME = GpsTime(2399, 405504)
PI = 3.1415926535898
SIGMF = {
    "global": {"core:datatype": "ci16_le", "core:sample_rate": 4e6, "core:version": "1.0.0"},
    "captures": [{"core:sample_start": 0, "core:frequency": 1575.42e6}],
    "annotations": [],
}
TAG = "PROG = pocket_dump\nTIME = 2026/01/01 02:03:04.000\nFMT = {}\nF_S = 4\nF_LO = {}\nIQ = 2,2\n"


def orbits():
    sky = BuiltInGps()
    return [sky.data_set(prn, TIME).moved_to(TIME) for prn in sky.prns]


def yuma():
    return "".join(
        f"""******** Week {e.week % 1024} almanac for PRN-{e.prn:02} ********
ID:                         {e.prn:02}
Health:                     000
Eccentricity:               {e.e:.10E}
Time of Applicability(s):  {e.t_oe:.4f}
Orbital Inclination(rad):   {e.i0:.10f}
Rate of Right Ascen(r/s):  {e.omega_dot:.10E}
SQRT(A)  (m 1/2):           {e.sqrt_a:.6f}
Right Ascen at Week(rad):  {e.omega0:.10E}
Argument of Perigee(rad):   {e.omega:.9f}
Mean Anom(rad):            {e.m0:.10E}
Af0(s):                     {e.af0:.10E}
Af1(s/s):                   {e.af1:.10E}
week:                        {e.week % 1024}

"""
        for e in orbits()
    )


def sem():
    return f"32  CURRENT.ALM\n {TIME.week % 1024} {TIME.tow}\n" + "".join(
        f"\n{e.prn}\n{40 + e.prn}\n0\n {e.e:.14E} {e.i0 / PI - 0.3:.14E} {e.omega_dot / PI:.14E}\n"
        f" {e.sqrt_a:.14E} {e.omega0 / PI:.14E} {e.omega / PI:.14E}\n"
        f" {e.m0 / PI:.14E} {e.af0:.14E} {e.af1:.14E}\n0\n11\n"
        for e in orbits()
    )


def wav(data, kind=1, bits=16):
    """With the chunk in which SDR# and HDSDR keep the time and the centre."""
    layout = struct.pack("<HHIIHH", kind, 2, 4_000_000, 4_000_000 * bits // 4, bits // 4, bits)
    extra = struct.pack("<8H16xI", 2026, 1, 4, 1, 2, 3, 4, 0, 1_575_420_000) + bytes(128)
    chunks = (b"fmt ", layout), (b"auxi", extra), (b"data", data), (b"LIST", b"INFO")
    body = b"".join(name + struct.pack("<I", len(each)) + each for name, each in chunks)
    return b"RIFF" + struct.pack("<I", len(body) + 4) + b"WAVE" + body


def sigmf_archive(data):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in (("meta", json.dumps(SIGMF).encode()), ("data", data)):
            member = tarfile.TarInfo(f"a/a.sigmf-{name}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def snappergps():
    data = base64.b64encode(bytes([0b110]) + bytes(2045)).decode()
    snapshots = [{"timestamp": f"2021-11-22T12:40:0{n}.500Z", "data": data} for n in (0, 2)]
    return json.dumps({"deviceID": "0", "snapshots": snapshots}).encode()


GPX = """<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="a test" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="10" lon="10"/>
<trk><name>Caf\u00e9</name><trkseg>
<trkpt lat="48.1372" lon="11.5756"><ele>475.0</ele><time>2026-03-01T10:00:00Z</time></trkpt>
<trkpt lat="48.1373" lon="11.5756"><ele>476.0</ele><time>2026-03-01T10:00:02.5Z</time></trkpt>
</trkseg><trkseg>
<trkpt lat="48.1374" lon="11.5756"><ele>477.0</ele><time>2026-03-01T15:30:05+05:30</time></trkpt>
</trkseg></trk></gpx>
"""
KML = """<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">
<Document><Placemark><gx:Track><altitudeMode>absolute</altitudeMode>
<when>2026-03-01T10:00:00Z</when><when>2026-03-01T10:00:02.5Z</when>
<when>2026-03-01T15:30:05+05:30</when>
<gx:coord>11.5756 48.1372 475</gx:coord><gx:coord>11.5756 48.1373 476</gx:coord>
<gx:coord>11.5756 48.1374 477</gx:coord>
</gx:Track></Placemark></Document></kml>
"""
KML_LINE = """<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><LineString>
<altitudeMode>absolute</altitudeMode>
<coordinates>11.5756,48.1372,475 11.5756, 48.1373, 476
  11.5756,48.1374,477</coordinates></LineString></Placemark></kml>
"""


def ubx(kind, payload):
    body = kind + len(payload).to_bytes(2, "little") + payload
    return b"\xb5\x62" + body + pyubx2().calc_checksum(body)


def rawx(time, measurements):
    """Laid out by pyubx2, and not by the code under test. Its `reserved1` holds the version."""
    usual = {"prMes": 2.1e7, "svId": 5, "locktime": 9000, "cno": 45}
    usual |= {"prValid": 1, "cpValid": 1, "halfCyc": 1}
    fields = {
        f"{key}_{n:02}": value
        for n, each in enumerate(measurements, start=1)
        for key, value in (usual | each).items()
    }
    head = {"rcvTow": float(time.tow), "week": time.week, "numMeas": len(measurements)}
    message = pyubx2().UBXMessage("RXM", "RXM-RAWX", 0, reserved1=1, **head, **fields)
    return message.serialize()


def ubx_lnav(log):
    """A time, and the first five subframes of PRN 26, from a real log."""
    with log.open("rb") as file:
        raws = [raw for raw, _ in pyubx2().UBXReader(file, parsing=False)]
    return b"".join([raws[0], *[e for e in raws if e[2:4] + e[6:8] == b"\x02\x13\0\x1a"][:5]])


def truth():
    head = {"type": "truth", "version": 1, "week": 2399, "velocity_ecef_mps": [0, 10, 0]}
    rows = (head | {"tow": 100 + t, "ecef_m": [6378137, 10 * t, 0]} for t in range(3))
    return "".join(json.dumps(each) + "\n" for each in rows).encode()
