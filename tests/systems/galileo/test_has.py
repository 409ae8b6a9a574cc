# SPDX-License-Identifier: GPL-3.0-or-later
"""E6 and HAS, against the document's annexes and real pages."""

import collections
import re
import threading

import numpy as np
import pmt
import pytest
from gnuradio import gr

import gnss_icd
from gnss_icd import InputError, algorithms, build_message
from gnss_icd.fec import reed_solomon
from gnss_icd.formats.logs.frame_sources import frames_in
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.reception.pvt.corrections import Corrected, EpochContext
from gnss_icd.reception.pvt.links import Link
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.galileo.has import content, outer_code
from gnss_icd.systems.galileo.has.corrections import HasCorrections
from gnss_icd.systems.galileo.signals import GALILEO_E5A
from support import HANG_S, events, json_records, of_type, shared

LOGS = {"ppp/G5P3162a_15m.sbf": 8126, "logs/x20-walk-gnss_1730.ubx": 634}
LOGS |= {"logs/20230819-081730hasbds.sbf": 186}


def examples():
    """The pages by their ID, the message, and the text that lists its contents."""
    text = shared("icd/HAS-ICD-Annex-D.txt").read_text()
    for each in re.split(r"\* HAS MESSAGE DECODING EXAMPLE", text)[1:]:
        pages = re.findall(r"// PID\s+(\d+)\s+// HAS encoded page\s+\[(.*?)\]", each)
        message = re.search(r"HEX REPRESENTATION\) =+\s+\[(.*?)\]", each, re.S)[1]
        pages = {int(n): bytes(map(int, octets.split())) for n, octets in pages}
        yield pages, bytes.fromhex(message), each.partition("MESSAGE BODY")[2]


def listed(text, start, end):
    """Each satellite's numbers."""
    rows = re.findall(r"(?m)^([-\d.\s]+?)// ([GE]\d\d)", text.split(start)[1].split(end)[0])
    return {name: [*map(float, numbers.strip().splitlines()[-1].split())] for numbers, name in rows}


def page(size, page_id, octets, message_id=0):
    fields = {"message_id": message_id, "message_size": size, "page_id": page_id}
    return gnss_icd.parse_message("has", build_message("has", fields | {"octets": octets.hex()}))


def test_the_generator_matrix_is_that_of_annex_b():
    annex = np.loadtxt(shared("icd/HAS-ICD-Annex-B.txt"), int, delimiter=",")
    np.testing.assert_array_equal(reed_solomon.generator_matrix(32), annex)


def test_annex_ds_pages_give_its_messages_and_back():
    for pages, message, _ in examples():
        decoder = outer_code.OuterDecoder()
        found = [decoder.add(page(len(pages), *each), 0) for each in pages.items()]
        assert found == [*[None] * (len(pages) - 1), message]
        assert outer_code.encode(message, [*pages]) == [*pages.values()]


def test_annex_ds_messages_give_its_values_and_back():
    (_, first, text), (_, second, clock_text) = examples()
    own = algorithms.parse_has_message(first)
    clocks = algorithms.parse_has_message(second, own["mask"])
    assert algorithms.build_has_message(own) == first
    assert algorithms.build_has_message(clocks, own["mask"]) == second
    assert (own["toh"], own["iod_set_id"], clocks["toh"]) == (0, 11, 7)
    assert [own[name]["validity_s"] for name in ("orbits", "code_biases")] == [300, 3600]

    def values(block):
        return {name: [*each.values()] for name, each in block["satellites"].items()}

    orbits = listed(text, "=== ORBIT", "=== CODE")
    assert len(orbits) == 53
    for name, (iod, *offsets_m) in orbits.items():
        expected = [None] * 3 if offsets_m[0] == -10.24 else offsets_m
        assert values(own["orbits"])[name] == pytest.approx([iod, *expected])
    biases = listed(text, "=== CODE", "=== PHASE")
    assert len(biases) == 53
    for name, expected in biases.items():
        assert [e["bias_m"] for e in values(own["code_biases"])[name]] == pytest.approx(expected)
    assert [*own["code_biases"]["satellites"]["E01"]] == ["1C", "5Q", "7Q", "6C"]
    steps = listed(clock_text, "Delta Clock C0", "END MESSAGE")
    assert len(steps) == 53
    for name, (clock_m,) in steps.items():
        expected = None if clock_m == -10.24 else clock_m * (3 if name[0] == "G" else 1)
        assert values(clocks["clocks"])[name] == pytest.approx([expected])
    assert content.parse(second, {}).keys() == {"toh", "reserved", "mask_id", "iod_set_id"}


def test_a_subset_of_clocks_and_phase_biases_are_built_and_parsed():
    mask = [{"gnss_id": 2, "prns": [3, 9, 30], "signals": [2, 5], "cells": [[1], [1, 2], []]}]
    clocks = {"E09": {"clock_m": -15.0}, "E30": {"clock_m": None, "do_not_use": True}}
    subset = {"validity_s": 5, "systems": [{"gnss_id": 2, "multiplier": 2}], "satellites": clocks}
    phase = {"bias_cycles": 0.5, "discontinuity": 3}
    fields = {"toh": 1, "mask_id": 2, "iod_set_id": 3, "mask": mask, "clock_subset": subset}
    fields["phase_biases"] = {"validity_s": 60, "satellites": {"E09": {"5Q": phase}}}
    found = content.parse(octets := content.build(fields), {})
    assert found["clock_subset"] == subset
    assert found["phase_biases"]["satellites"]["E09"]["5Q"] == phase
    assert found["phase_biases"]["satellites"]["E03"] == {
        "1C": {"bias_cycles": None, "discontinuity": 0}
    }
    with pytest.raises(InputError, match="padding"):
        content.parse(octets[:-1] + b"\0", {})


@pytest.mark.parametrize("log", LOGS)
def test_real_pages_and_messages_build_again_to_the_same_bits(log):
    decoder, masks, counts = outer_code.OuterDecoder(), {}, collections.Counter()
    with shared(f"data/{log}").open("rb") as file:
        for message, frame in frames_in(file, log, MESSAGES["has"]):
            # Receivers give the tail as they like.
            fields = frame.fields(message)
            assert np.array_equal(message.build(fields)[:486], frame.bits[:486])
            counts["pages"] += 1
            if octets := decoder.add(fields, frame.tow or 0):
                own = content.parse(octets, masks)
                masks |= {own["mask_id"]: own["mask"]} if "mask" in own else {}
                if own["mask_id"] in masks:
                    assert content.build(own, masks[own["mask_id"]]) == octets
                    counts["messages"] += 1
    assert counts["pages"] == LOGS[log]
    assert counts["messages"] >= LOGS[log] // 100


def test_an_id_that_comes_again_does_not_mix_two_messages():
    old, new = (np.random.default_rng(n).bytes(3 * 53) for n in range(2))
    decoder, ids = outer_code.OuterDecoder(), [40, 2, 200, 77]

    def hear(message, t, count):
        own = zip(ids[:count], outer_code.encode(message, ids), strict=False)
        return [*filter(None, [decoder.add(page(3, *each), t) for each in own])]

    assert hear(old, 0, 4) == [old]
    assert hear(new, 20, 4) == [new]
    assert hear(old, 40, 2) == []
    ids.reverse()
    assert hear(new, 200, 3) == [new]


def test_the_outer_codes_blocks_give_a_message_back_from_the_parity_alone():
    message, found = np.random.default_rng(0).integers(256, size=106, dtype=np.uint8), []

    class Lossy(gnss_icd.PduStage):
        def convert(self, record):
            return [record] * (gnss_icd.parse_message("has", record["payload"])["page_id"] > 40)

    encoder, flowgraph = gnss_icd.has_encoder(12), gr.top_block()
    lossy, decoder = Lossy(), gnss_icd.has_decoder()
    flowgraph.msg_connect(encoder, "frames", lossy, "frames")
    flowgraph.msg_connect(lossy, "frames", decoder, "frames")
    done = threading.Event()
    sink = gnss_icd.record_callback(lambda each: (found.append(each), done.set()))
    flowgraph.msg_connect(decoder, "messages", sink, "records")
    flowgraph.start()
    pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(106, message.tolist()))
    encoder.to_basic_block()._post(pmt.intern("messages"), pdu)
    assert done.wait(HANG_S)
    flowgraph.stop()
    flowgraph.wait()
    np.testing.assert_array_equal([each["payload"] for each in found], [message])


def test_real_e6_is_found_and_held_in_phase_lock():
    flags = ["--format", "ci8", "--rate", "12e6", "--conjugate", "--signals", "galileo-e6"]
    path = shared("data/sky/L6_20211125_004000_12MHz_IQ.bin")
    found = of_type(json_records("acquire", path, *flags), "acquisition")
    delays_ms = {each["prn"]: 1000 * each["code_delay_s"] for each in found}
    listed_ms = {3: 0.5271, 7: 0.4774, 8: 0.7242, 13: 0.9547, 15: 0.5657, 25: 0.3768}
    assert {prn: delays_ms[prn] for prn in listed_ms} == pytest.approx(listed_ms, abs=2e-4)
    records = json_records("receive", path, *flags)
    assert {each["prn"] for each in events(records, "lock_gained")} >= {*listed_ms}
    assert not events(records, "phase_lock_lost") + events(records, "lock_lost")


START = GpsTime.from_seconds(parse_time("2026-01-01T02:59:50"))
E01 = load_constellation(None, "galileo").data_set(1, START)


def told(iod=E01.iod_nav, status=1, clock=None, iod_set_id=0):
    """Orbits from 02:59:50, and clocks from 03:00:00 that arrive 4 s later."""
    own, header = HasCorrections(), {"status": status, "mask_id": 0, "iod_set_id": 0}
    orbit = {"iod": iod, "radial_m": 1.0, "in_track_m": 2.0, "cross_track_m": 3.0}
    orbits = {"validity_s": 300, "satellites": {"E01": orbit}}
    biases = {"validity_s": 30, "satellites": {"E01": {"5Q": {"bias_m": 1.5}}}}
    own.add("has", 1, header | {"toh": 3590, "orbits": orbits, "code_biases": biases}, 12)
    clocks = {"validity_s": 60, "satellites": {"E01": clock or {"clock_m": 0.25}}}
    own.add("has", 1, header | {"toh": 0, "iod_set_id": iod_set_id, "clocks": clocks}, 14)
    return own


def corrected(corrector, t):
    own = Corrected([Link(GALILEO_E5A, E01, 0.0)])
    corrector.correct(own, EpochContext(t, START + t, None, lambda _: [E01], lambda _: {}))
    return own


def test_each_block_holds_for_its_validity_from_its_own_time():
    corrector = told()
    precise = (own := corrected(corrector, 20)).links[0].precise
    assert (precise.offset_m, precise.clock_m, precise.code_delay_m) == ([1, 2, 3], 0.25, -1.5)
    assert own.seconds == pytest.approx(10, abs=0.01)
    assert corrected(corrector, 69).links[0].precise.code_delay_m == 0
    assert not corrected(corrector, 71).links[0].precise


@pytest.mark.parametrize(
    "change", [{"iod": E01.iod_nav + 1}, {"status": 0}, {"status": 3}, {"iod_set_id": 1}]
)
def test_corrections_of_another_data_set_or_of_a_test_are_not_used(change):
    own = corrected(told(**change), 20)
    assert not own.links[0].precise
    assert "HAS" in own.lapse


def test_a_satellite_that_must_not_be_used_is_forbidden():
    own = corrected(told(clock={"clock_m": None, "do_not_use": True}), 20)
    assert own.forbidden == {E01.satellite: "HAS"}
