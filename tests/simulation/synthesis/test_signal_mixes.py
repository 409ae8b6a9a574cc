# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellation source, measured with plain replicas that no kernel made."""

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import InputError, code_chips
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.simulation.channel.link import Link
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.systems.gps.civil.broadcast_fields import CivilFields
from support import MUNICH

PRN, RATE = 7, 25e6
START = parse_time(DEFAULT_START)
TIME = GpsTime.from_seconds(START)
GPS = load_constellation(None, "gps")
SUBCARRIER = {"gps-l1c": 2 * 1.023e6}


def sent(signals, **options):
    source = gnss_icd.constellation_source(
        signals, RATE, prns=[PRN], **{"cn0_dbhz": None, "duration_s": 0.02} | options
    )
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(source, sink)
    gnss_icd.run(flowgraph)
    return np.array(sink.data())


def geometry():
    """The delay in vacuum for each sample, and the ionosphere's on L1."""
    link = Link(Scenario(GPS, START, MUNICH), PRN)
    assert link.advance(TIME)
    first, last = link.delay(TIME), link.delay(TIME + 0.02)
    return np.linspace(first.common_s, last.common_s, 500001)[:-1], first.l1_ionosphere_s


def correlation(samples, name, component, group_delay_s, shift_s=0.0, with_data=True):
    """With what the documents say arrives, given the group delay that the message carries."""
    signal, (vacuum_s, ionosphere_s) = find_signal(name), geometry()
    ionosphere_s *= (1575.42e6 / signal.carrier_hz) ** 2
    seconds = np.arange(len(samples)) / RATE - vacuum_s - ionosphere_s - group_delay_s - shift_s

    def sequence(rate_hz, values):
        places = np.floor(seconds * rate_hz).astype(int)
        first = int(START * rate_hz) + int(places[0])
        return 1 - 2.0 * values(first, int(places[-1] - places[0]) + 1)[places - places[0]]

    def codes(which):
        return lambda first, count: code_chips(name, PRN, which, first, count)

    own = getattr(signal, component)
    replica = sequence(own.modulation.chip_rate_hz, codes(component))
    if name in SUBCARRIER:
        replica *= 1 - 2 * (np.floor(seconds * SUBCARRIER[name]) % 2)
    if own.overlay:
        which = "overlay" if component == "pilot" else "data-overlay"
        replica *= sequence(int(1 / signal.period_s), codes(which))
    if component == "data" and with_data:
        symbol_hz = int(1 / signal.period_s / signal.periods_per_symbol)
        message = MESSAGES[signal.message]
        replica *= sequence(symbol_hz, message.encoded(message.broadcast(GPS, PRN, signal)))
    carrier = np.exp(-2j * np.pi * signal.carrier_hz * (vacuum_s - ionosphere_s))
    return np.vdot(replica * carrier, samples) / len(samples)


def broadcast_delay_s(name):
    fields = CivilFields(GPS, PRN, prn_bits=6).data_set(TIME)
    return {
        "gps-l1c": fields["t_gd"] - fields["isc_l1cp"],
        "gps-l5": fields["t_gd"] - fields["isc_l5q5"],
        "gps-l2p": fields["t_gd"] * (77 / 60) ** 2,
        "gps-l2ca": fields["t_gd"] * (77 / 60) ** 2,
    }.get(name, fields["t_gd"])


@pytest.mark.parametrize(
    ("signals", "components"),
    [
        # Signal, component, phase, and the share of the signal's amplitude that the replica finds.
        (
            "gps-l1ca,gps-l1p,gps-l1c",
            [
                ("gps-l1ca", "data", -90, 0.99),
                ("gps-l1p", "data", 0, 0.90),
                ("gps-l1c", "data", 0, 0.97 * 0.5),
                ("gps-l1c", "pilot", 0, 0.97 * 29 / 33 * 0.75**0.5),
            ],
        ),
        (
            "gps-l5",
            [("gps-l5", "data", 0, 0.9 * 0.5**0.5), ("gps-l5", "pilot", -90, 0.9 * 0.5**0.5)],
        ),
        ("gps-l2p", [("gps-l2p", "data", 0, 0.9)]),
        ("gps-l2ca", [("gps-l2ca", "data", 0, 0.99)]),
    ],
)
def test_each_component_has_its_power_phase_and_delay_in_every_band(signals, components):
    samples = sent(signals)
    amplitude = 0.2 * np.sqrt(2 / len(signals.split(",")))
    for name, component, phase_deg, share in components:
        early, prompt, late = (
            correlation(samples, name, component, broadcast_delay_s(name), shift_s)
            for shift_s in (-4e-8, 0, 4e-8)
        )
        assert np.degrees(np.angle(prompt)) == pytest.approx(phase_deg, abs=2)
        assert abs(prompt) / amplitude == pytest.approx(share, rel=0.03)
        slope_per_s = 2 * (abs(prompt) - abs(early + late) / 2) / 4e-8
        assert abs(abs(late) - abs(early)) / slope_per_s < (6e-10 if "c" not in name[4:] else 3e-9)


def test_l2p_can_go_without_data():
    with_data, without = (sent("gps-l2p", l2p_data=on, duration_s=0.2) for on in (True, False))
    plain = correlation(
        without[:500000], "gps-l2p", "data", broadcast_delay_s("gps-l2p"), with_data=False
    )
    assert plain == pytest.approx(0.9 * 0.2 * np.sqrt(2), rel=0.04)
    # The preamble begins with a one.
    assert set(np.round((with_data / without).real[::250001])) == {1, -1}


def test_two_bands_of_one_scenario_have_their_own_noise():
    first, second = (sent(name, cn0_dbhz=30) for name in ("gps-l1ca", "gps-l5"))
    assert abs(np.vdot(first, second)) < 0.01 * np.vdot(first, first).real


@pytest.mark.parametrize(
    ("signals", "rate", "center_hz", "advice"),
    [
        ("gps-l5", 3e6, None, "a rate of 4e6 with a centre of 1176.45e6 Hz would do"),
        ("gps-l5", 20e6, 1575.42e6, "a rate of 20e6 with a centre of 1176.45e6 Hz would do"),
        ("gps-l1ca,gps-l1c", 1.9e6, None, "a rate of 2e6 with a centre of 1575.42e6 Hz would do"),
        (
            "gps-l2p,gps-l5",
            20e6,
            None,
            "55.15e6 with a centre of 1202.025e6 Hz or one file for each",
        ),
    ],
)
def test_a_band_that_cannot_hold_the_signals_is_refused_with_one_that_can(
    signals, rate, center_hz, advice
):
    with pytest.raises(InputError, match=advice) as error:
        gnss_icd.constellation_source(signals, rate, center_hz=center_hz)
    words = str(error.value).split("a rate of ")[1].split()
    Band.holding([*map(find_signal, signals.split(","))], float(words[0]), float(words[5]))
