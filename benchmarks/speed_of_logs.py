# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that read other receivers' logs, beside RTKLIB. Run by speed.py."""

import gzip
import shutil
from pathlib import Path

from day_of_observations import write_day
from timing import Cost, measure, report

from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time

RTK_SIGNALS = {
    "gps-l1ca,gps-l2c": "-sys G,J -f 2",
    "gps-l1ca,gps-l2c,galileo-e1,galileo-e5b,beidou-b1i,beidou-b2i": "-sys G,J,E,C -f 2",
}
# RTKLIB tells them apart by their names.
PRODUCTS = {
    "orbits.sp3": "COD0MGXFIN_2026021_05M_ORB.SP3.gz",
    "clocks.clk": "COD0MGXFIN_2026021_30S_CLK.CLK.gz",
    "biases.bia": "COD0MGXFIN_2026021_01D_OSB.BIA.gz",
    "antennas.atx": "igs20_trim.atx.gz",
}
# Only demo5 gives fixes with these products; 2.4.3 gives none.
RTKLIB_PPP = """
pos1-posmode=ppp-kine
pos1-frequency=l1+l2
pos1-elmask=5
pos1-tidecorr=on
pos1-ionoopt=dual-freq
pos1-tropopt=est-ztdgrad
pos1-sateph=precise
pos1-navsys=9
file-satantfile=antennas.atx
file-rcvantfile=antennas.atx
"""


def table(data: Path | None) -> None:
    print("Start-up")
    report("Python and numpy", measure("python3 -c", "import numpy"))
    report("solve --help", measure("gnss-icd solve --help"))
    _rtk()
    if data:
        _single(data)
        _ppp(data)
        _receivers_logs(data)


def _compare(title: str, ours: str, peer: str = "") -> Cost:
    print(title)
    cost = measure(f"gnss-icd {ours}")
    report("gnss-icd", cost, note=cost.output.splitlines()[-1][:60])
    if peer and shutil.which(name := peer.split()[0]):
        theirs = measure("sh -c", f"{peer} 2>/dev/null")
        fixes = sum(each[:1].isdigit() for each in theirs.output.splitlines())
        report(name, theirs, cost, note=f"{fixes} fixes" if "rnx2rtkp" in peer else "")
    return cost


def _unpack(source: Path, name: str) -> None:
    Path(name).write_bytes(gzip.decompress(source.read_bytes()))


def _single(data: Path) -> None:
    nav, midnight = data / "rinex/brdc0010.22n", GpsTime.from_seconds(parse_time("2022-01-01"))
    for interval_s, epochs in ((1, 5000), (30, 2880), (1, 86400)):
        times = [midnight + interval_s * n for n in range(epochs)]
        write_day(Path("day.obs"), nav, times, Place(*DEFAULT_POSITION))
        solve, title = f"solve day.obs {nav}", f"Solve {epochs} epochs at {interval_s} s"
        ours = _compare(title, solve, f"rnx2rtkp -p 0 -m 5 day.obs {nav}")
        for flag in ("--json", "--smooth"):
            report(flag, measure(f"gnss-icd {solve} {flag}"), ours)
    measure(f"gnss-icd {solve} --nmea day.nmea")
    truth = ",".join(map(str, DEFAULT_POSITION))
    _compare("Score those fixes, as NMEA", f"score day.nmea --truth {truth}")
    _unpack(data / "urban/hongkong-drive.obs.gz", "drive.obs")
    files = f"drive.obs {data}/urban/hksc1180.19n {data}/urban/hksc1180.19b"
    _compare("Solve the drive in Hong Kong", f"solve {files}", f"rnx2rtkp -p 0 -sys G,C {files}")
    _unpack(data / "rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz", "all.nav")
    measure("gnss-icd simulate --signals gps-l1ca --nav all.nav --duration 600 --rinex-obs ten.obs")
    title = "Solve ten minutes, with a day of all systems' orbits"
    _compare(title, "solve ten.obs all.nav", "rnx2rtkp -p 0 ten.obs all.nav")
    made = measure(
        "gnss-icd simulate --signals gps-l1ca,galileo-e1,beidou-b1i,glonass-l1 --nav all.nav "
        "--start 2026-03-09T00:30:00 --duration 82800 --truth-interval 30 "
        "--rinex-obs station.obs --rinex-nav station.nav --rinex-version 3"
    )
    peer = "rnx2rtkp -p 0 -m 5 -sys G,E,C,R station.obs station.nav"
    _compare("Solve 23 hours of four systems at 30 s", "solve station.obs station.nav", peer)
    report("simulating them", made)


def _rtk() -> None:
    for signals, flags in RTK_SIGNALS.items():
        made = f"gnss-icd simulate --signals {signals} --duration 3600 --rinex-nav orbits.nav"
        measure(f"{made} --rinex-obs base.obs --position 48.1,11.5,500 --seed 1")
        measure(f"{made} --rinex-obs rover.obs --position 48.13,11.55,520 --seed 2")
        cost = _compare(
            f"An hour of RTK at 1 s on {signals}",
            "solve rover.obs orbits.nav --base base.obs --base-position 48.1,11.5,500",
            f"rnx2rtkp -p 2 -m 10 {flags} -l 48.1 11.5 500 rover.obs base.obs orbits.nav",
        )
        print(f"  {cost.output.count(' m  fixed')} of our epochs are fixed")


def _ppp(data: Path) -> None:
    files = PRODUCTS | {"real.obs": "30340210.26o.gz", "day.nav": "BRDC00IGS_2026021_GE.rnx.gz"}
    for name, source in files.items():
        _unpack(data / "ppp" / source, name)
    Path("ppp.conf").write_text(RTKLIB_PPP)
    measure(
        "gnss-icd simulate --signals gps-l1ca,gps-l2c,galileo-e1,galileo-e5b --nav day.nav "
        "--products orbits.sp3 --products clocks.clk --start 2026-01-21T00:30:00 --duration 3600 "
        "--rinex-obs simulated.obs"
    )
    products = " ".join(f"--products {each}" for each in PRODUCTS)
    for title, obs in (("two hours at 30 s", "real.obs"), ("an hour at 1 s", "simulated.obs")):
        peer = f"rnx2rtkp -k ppp.conf {obs} day.nav orbits.sp3 clocks.clk"
        _compare(f"PPP on {title}", f"solve {obs} day.nav {products}", peer)
    _compare("HAS on 15 minutes of SBF", f"solve {data}/ppp/G5P3162a_15m.sbf --has")


def _receivers_logs(data: Path) -> None:
    convert = "convbin -r ubx -o log.obs -n log.nav"
    log = data / "frames-more/f9p-2024-033.ubx"
    _compare("Decode a u-blox log", f"decode {log}", f"{convert} {log}")
    log = data / "logs/oxford-COM6_211122_123733.ubx"
    peer = f"{convert} {log} 2>/dev/null && rnx2rtkp -p 0 -sys G,R,E,C log.obs log.nav"
    _compare("Solve a u-blox log", f"solve {log}", peer)
    _compare("Decode an SBF log", f"decode {data}/logs/20230819-081730hasbds.sbf")
    vectors = data / "osnma/configuration_1"
    plain = _compare("Decode an hour of E1", decode := f"decode {next(vectors.glob('*.csv.xz'))}")
    keys = " ".join(f"--osnma {each}" for each in vectors.glob("*.xml"))
    report("with OSNMA", measure(f"gnss-icd {decode} {keys}"), plain)
