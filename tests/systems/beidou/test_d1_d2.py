# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

import gnss_icd
import gnss_icd.testing
from gnss_icd.fec.coding_stage import decode_all, encode_all
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.carriers import B1_HZ
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.beidou import subframes
from gnss_icd.systems.beidou.conversions import as_legacy
from gnss_icd.systems.beidou.klobuchar import BeidouKlobuchar
from support import awgn, json_records, of_type, shared

BUILT_IN = load_constellation(None, "beidou")
HOUR = int(parse_time("2026-01-01T03:00:00"))
"""On BeiDou's scale."""


def read(prn, first_s, seconds):
    signal = SIGNALS["beidou-b1i"].of(prn)
    message = MESSAGES[signal.message]
    frames, reader = message.broadcast(BUILT_IN, prn, signal), MessageReader(message)
    subframe_s = subframes.BITS * signal.symbol_s
    return [
        record
        for n in range(int(first_s / subframe_s), int((first_s + seconds) / subframe_s))
        for record in reader.read(
            {"prn": prn, "t": float((n + 1) * subframe_s - first_s)},
            gnss_icd.parse_message(message.name, frames.frame(n)),
        )
    ]


@pytest.mark.parametrize("prn", [20, 38, 5, 59])
def test_d1_and_d2_describe_the_orbit_that_bcnav_does(prn):
    time = GpsTime.from_seconds(HOUR + 14)
    own = BUILT_IN.data_set(prn, time)
    assert as_legacy(own).message == ("d1" if 5 < prn < 59 else "d2")
    assert max(gap_m(own, as_legacy(own), time + each) for each in (0, 1800, 3600)) < 0.3


@pytest.mark.parametrize("prn", [20, 59])
@pytest.mark.parametrize("before_s", [6, 12, 18, 24])
def test_no_data_set_mixes_two_hours(prn, before_s):
    sets = [BUILT_IN.data_set(prn, GpsTime.from_seconds(HOUR + each)) for each in (0, 60)]
    (found,) = of_type(read(prn, HOUR - before_s, 30 + before_s), "ephemeris")[-1:]
    for record in of_type(read(prn, HOUR - before_s, 30 + before_s), "ephemeris"):
        sent = next(as_legacy(each) for each in sets if each.t_oe == record["t_oe"]).to_fields()
        assert record == record | sent | {"t_gd2": record["t_gd2"], "t_gd": record["t_gd"]}
    assert found["t_oe"] == sets[1].t_oe


@pytest.mark.parametrize(("prn", "seconds"), [(20, 3 * 720), (59, 3 * 360)])
def test_three_superframes_give_every_almanac_and_utc(prn, seconds):
    time, records = GpsTime.from_seconds(HOUR), of_type(read(prn, HOUR, seconds), "message")
    parts = [part for each in records for part in (each["fields"], *each.get("joined", ()))]
    facts = [fact for part in parts for fact in MESSAGES["d1"].facts(prn, part, time)]
    almanacs = {each.prn: each for each in facts if hasattr(each, "kind")}
    assert sorted(almanacs) == [*BUILT_IN.prns]
    assert max(gap_m(e, BUILT_IN.data_set(n, time), time) for n, e in almanacs.items()) < 1e5
    assert {each.delta_t_ls for each in facts if hasattr(each, "delta_t_ls")} == {18}


@pytest.mark.parametrize(("esn0_db", "least"), [(2, 0), (4, 0), (7, 950)])
def test_a_noisy_subframe_is_right_or_refused(esn0_db, least):
    bits = subframes.D1.build({"subframe": 4, "sow": 12345, "page": 99, "reserved": "1234567"})
    sent, stages = encode_all(subframes.CODINGS, bits), MESSAGES["d1"].decodings
    pdus = [decode_all(stages, awgn(sent, esn0_db, seed)) for seed in range(1000)]
    taken = [each["payload"] for each in pdus if each["valid"]]
    assert len(taken) >= least
    # No parity covers the first 15 bits.
    assert all(np.array_equal(each[15:], bits[15:]) for each in taken)


def test_the_ionosphere_peaks_at_14_h_local_time_and_is_alike_in_both_hemispheres():
    model = BeidouKlobuchar((2e-8, -3e-8, 0, 0, 1e5, 0, 0, 0))

    def zenith_s(lat_deg, hour):
        time = GpsTime(2400, 3600 * (hour - 6) + 14)
        return model.delay_m(Place(lat_deg, 90, 0), 0, np.pi / 2, time, B1_HZ) / 299792458

    assert zenith_s(30, 14) == zenith_s(-30, 14) == pytest.approx(5e-9 + 2e-8 - 3e-8 / 6, abs=1e-13)
    assert zenith_s(30, 22) == pytest.approx(5e-9, abs=1e-13)


def test_real_b3i_is_found():
    flags = ["--format", "cf32", "--rate", "50e6", "--signals", "beidou-b3i"]
    records = json_records("acquire", shared("data/sky/BdsB3IStr01_fs50e6_if0_4ms.cf32"), *flags)
    found = {each["prn"]: 1000 * each["code_delay_s"] for each in of_type(records, "acquisition")}
    listed = {1: 0.5217, 2: 0.2946, 3: 0.9149, 4: 0.7384, 6: 0.7244, 7: 0.9322, 9: 0.0932}
    assert {prn: found[prn] for prn in listed} == pytest.approx(listed, abs=1e-4)


def test_geostationary_satellites_go_into_the_fix_with_d2():
    prns = {"prns": "5,59-61,20,22,25"}
    result = gnss_icd.testing.loopback(
        signals="beidou-b1i",
        sample_rate=2.4e6,
        position=(13, 95, 0),
        start="2026-01-01T02:03:42",
        duration_s=35,
        receiver=prns,
        **prns,
    )
    result.assert_fix(within_m=5)
    assert result.fixes[-1]["prns"]["beidou"] == [5, 20, 22, 25, 59, 60, 61]
    sets = of_type(result.records, "ephemeris")
    assert {each["prn"] for each in sets if each["message"] == "d2"} == {5, 59, 60, 61}
