"""A small, clean file of each format that we read."""

import base64
import io
import json
import struct
import tarfile

from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps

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
