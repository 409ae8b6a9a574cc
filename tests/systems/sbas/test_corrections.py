# SPDX-License-Identifier: GPL-3.0-or-later
"""The rules of SBAS's corrections, and the errors that the simulator plants."""

import numpy as np
import pytest

import gnss_icd
from gnss_icd import InputError, build_message, parse_message
from gnss_icd.messages.broadcast.constellation import Service
from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.pvt.selection import select_links
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.sbas.broadcast import SbasBroadcast
from gnss_icd.systems.sbas.corrections import SbasCorrections
from support import awgn, convolutional_frames, of_type

GPS, ERRORS = load_constellation(None, "gps"), BroadcastErrors(seed=3)
START = int(parse_time("2026-01-01T12:10:00"))
NOW = GpsTime.from_seconds(START + 90)
SEEN = {Satellite("gps", prn) for prn in range(1, 7)}
G01, MUNICH = min(SEEN), Place(48, 11, 0)


def broadcast(place=MUNICH):
    own = load_constellation(None, "sbas")
    own.service = Service({"gps": GPS}, place, ERRORS)
    return SbasBroadcast(own, 136)


def hear(corrections, prn, seconds, kinds=range(64), place=MUNICH):
    bits = broadcast(place).bits
    for t in seconds:
        fields = parse_message("sbas", bits(250 * (START + t), 250))
        if fields["message_type"] in kinds:
            corrections.add("sbas", prn, fields, t + 1)
    return corrections


def tell(corrections, t, **fields):
    corrections.add("sbas", 136, parse_message("sbas", build_message("sbas", fields)), t)


def at(corrections, t, sets=lambda each: [GPS.data_set(each.prn, NOW)], place=MUNICH):
    return corrections.at(t, GpsTime.from_seconds(START + t), place, SEEN, sets)


def informed():
    return hear(SbasCorrections(), 136, range(90))


@pytest.mark.parametrize("sign", [1, -1])
def test_messages_are_framed_by_any_of_the_three_preambles_in_either_polarity(sign):
    stream = broadcast()
    soft = sign * awgn(MESSAGES["sbas"].encoded(stream.bits)(500 * START - 133, 3500), 3)
    frames = [bits for _, bits in convolutional_frames("sbas-l1", soft)]
    np.testing.assert_array_equal(frames, stream.bits(250 * START, 1500).reshape(6, -1))
    assert [np.packbits(each)[0] for each in frames[:3]] == [0x53, 0x9A, 0xC6]


@pytest.mark.parametrize("place", [(48, 11), (-5, 178), (62, 25), (-45, -70)])
def test_the_corrections_fit_the_planted_errors(place):
    place = Place(*place, 0)
    found = at(hear(SbasCorrections(), 136, range(90), place=place), 90, place=place)
    assert found.corrections.keys() == SEEN
    for satellite, each in found.corrections.items():
        assert each.position_m == pytest.approx(ERRORS.position_m(satellite.prn), abs=0.063)
        assert each.clock_m == pytest.approx(
            sum(ERRORS.clock_parts_m(satellite.prn, NOW)), abs=0.17
        )
    for azimuth in range(6):
        delay_m, _ = found.grid.delay_m(place, azimuth, 0.25, 1575.42e6)
        assert delay_m == pytest.approx(
            ERRORS.ionosphere_delay_m(place, azimuth, 0.25, NOW), abs=0.5
        )


@pytest.mark.parametrize(
    ("missing", "good_until", "gone_by"), [((2,), 100, 110), ((25,), 390, 451), ((1,), 630, 691)]
)
def test_each_correction_times_out(missing, good_until, gone_by):
    corrections, kinds = informed(), set(range(64)) - set(missing)
    assert at(hear(corrections, 136, range(90, good_until), kinds), good_until).corrections
    found = at(hear(corrections, 136, range(good_until, gone_by), kinds), gone_by)
    assert not (found and found.corrections)


def test_the_grid_times_out_and_needs_its_masks_issue():
    def delay(corrections, t):
        return at(corrections, t).grid.delay_m(MUNICH, 0, 1.5, 1575.42e6)

    corrections = hear(informed(), 136, range(90, 630), set(range(64)) - {26})
    assert delay(corrections, 630)
    assert not delay(corrections, 691)
    corrections = informed()
    tell(corrections, 91, message_type=18, band_count=1, band=4, iodi=1, points=[*range(1, 202)])
    assert not delay(corrections, 91)


def test_type_6_keeps_a_fast_correction_alive_only_for_its_own_issue_and_life():
    corrections, iodf = informed(), (START + 84) // 6 % 3
    for t, issue, expected in ((105, (iodf + 1) % 3, False), (110, iodf, True), (190, 3, False)):
        tell(corrections, t, message_type=6, iodf=[issue] * 4, udrei=[4] * 51)
        assert bool(at(corrections, t).corrections) == expected


def test_do_not_use_forbids_a_satellite_and_not_monitored_only_leaves_it_uncorrected():
    corrections = informed()
    tell(corrections, 91, message_type=6, iodf=[3] * 4, udrei=[15, 14, *[3] * 49])
    found = at(corrections, 91)
    assert found.forbidden == {G01}
    assert sorted(each.prn for each in found.corrections) == [3, 4, 5, 6]
    assert at(corrections, 200).forbidden == {G01}


def test_corrections_need_the_masks_issue_and_the_data_sets():
    corrections = informed()
    assert not at(corrections, 90, lambda e: [GPS.data_set(e.prn, NOW + 7200)]).corrections
    found = at(corrections, 90, lambda e: [GPS.data_set(e.prn, NOW + s) for s in (7200, 0)])
    assert found.corrections[G01].ephemeris == GPS.data_set(1, NOW)
    tell(corrections, 91, message_type=1, prns=[*range(1, 33)], iodp=1)
    assert not at(corrections, 91).corrections


def test_a_correction_with_rates_runs_on_from_its_time_of_day():
    corrections, t0 = informed(), (START % 86400 // 16 + 1) * 16
    packet = {"slot": 1, "iode": GPS.data_set(1, NOW).iode, "t0": t0, "delta_y": 100}
    packet |= {"delta_y_dot": 2**-5}
    half = {"velocity_code": 1, "corrections": [packet]}
    tell(corrections, 90.5, message_type=25, long_term=[half, None])
    since_s = START % 86400 + 91 - t0
    assert at(corrections, 91).corrections[G01].position_m == (0, 100 + since_s / 32, 0)


def test_type_0_clears_a_provider_for_a_minute_and_another_takes_over_for_good():
    corrections = hear(informed(), 128, range(5, 90))
    corrections.add("sbas", 128, {"message_type": 0}, 90)
    assert at(corrections, 90).provider.prn == 136
    for prn in (128, 136):
        hear(corrections, prn, range(90, 200))
    assert at(corrections, 200).provider.prn == 136
    tell(corrections, 200, message_type=0)
    assert at(corrections, 200).provider.prn == 128

    alone = informed()
    tell(alone, 90, message_type=0)
    assert at(hear(alone, 136, range(90, 149)), 149) is None
    assert at(hear(alone, 136, range(149, 152)), 152).corrections


def test_fields_that_do_not_fit_are_refused():
    for fields, cause in (
        ({"message_type": 1, "prns": [211]}, "numbers from 1 to 210"),
        ({"message_type": 63, "preamble": 1}, "preamble must be one of"),
        ({"message_type": 25, "long_term": [{"velocity_code": 2}, None]}, "does not fit"),
    ):
        with pytest.raises(InputError, match=cause):
            build_message("sbas", fields)


@pytest.mark.slow
def test_in_loopback_sbas_removes_the_planted_errors_and_an_unhealthy_satellite():
    fault = {"kind": "unhealthy", "prns": "G07", "start": 60}
    result = gnss_icd.testing.loopback(
        signals="gps-l1ca,sbas-l1",
        sample_rate=2.5e6,
        duration_s=80,
        start="2026-01-01T02:03:24.37",
        scenario={
            "broadcast_errors": {},
            "fault": [fault],
            "oscillator": {"kind": "tcxo", "ppm": 1},
        },
    )
    errors_m = np.linalg.norm(result.errors(), axis=1)
    assert result.fixes[0]["corrected_by"] is None
    assert errors_m[0] > 3
    assert {(e["corrected_by"], e["ionosphere"]) for e in result.fixes[-20:]} == {("S28", "grid")}
    assert errors_m[-20:].max() < 0.5
    assert any('S28 says "do not use"' in each["text"] for each in result.events("exclusion"))
    assert 7 not in result.fixes[-1]["prns"]["gps"]
    assert not result.events("lock_lost")
    assert all(each["valid"] for each in of_type(result.records, "message"))


def test_the_cross_correlation_of_a_whole_sky_is_no_sbas_satellite():
    result = gnss_icd.testing.loopback(
        signals="gps-l1ca,gps-l1c,sbas-l1",
        sample_rate=4.2e6,
        duration_s=1,
        position=(12.97, 77.59, 900),
        cn0_dbhz=48,
    )
    found = [e for e in of_type(result.records, "acquisition") if e["signal"] == "sbas-l1"]
    assert [each["satellite"] for each in found] == ["S28", "S36", "S37"]
    assert max(abs(each["doppler_hz"]) for each in found) < 30


def test_the_inter_signal_correction_of_ca_is_not_applied_on_top():
    store = NavigationStore(Assistance())
    for prn in range(1, 7):
        store._ephemerides["lnav", Satellite("gps", prn)] = GPS.data_set(prn, NOW)
    store.given.append(informed())
    store._delays[G01]["isc_l1ca"] = 3e-9
    channels = [("gps-l1ca", each.prn) for each in sorted(SEEN)]
    corrected, plain = (
        select_links(channels, 90, NOW, e, store, PvtSettings()).links[0] for e in (MUNICH, None)
    )
    assert corrected.correction
    assert corrected.group_delay_s == pytest.approx(corrected.ephemeris.t_gd, abs=1e-15)
    assert plain.group_delay_s == pytest.approx(plain.ephemeris.t_gd - 3e-9, abs=1e-15)
