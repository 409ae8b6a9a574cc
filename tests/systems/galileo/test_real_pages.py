# SPDX-License-Identifier: GPL-3.0-or-later
"""An hour of real I/NAV and F/NAV, beside another decoder's ephemerides."""

import collections
import functools
import itertools

import numpy as np
import pytest

from gnss_icd import algorithms, build_message, parse_message
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.messages.description import MESSAGES
from gnss_icd.systems.galileo import inav, outer_code
from support import command, json_records, of_type, shared

BOTH = pytest.mark.parametrize("message", ["inav", "fnav"])
WEEK, TOW = 2353, 581400


def log(message):
    return shared(f"data/frames-more/galileo-{message}-2025-046.txt")


@functools.cache
def decoded(message):
    return json_records("decode", log(message), "--message", message)


def filed(message):
    return algorithms.read_ephemerides(shared("data/rinex/046r_rnx.nav"), message)


def joined(message, key):
    return [e for record in decoded(message) for e in record.get("joined", ()) if key in e]


@BOTH
@pytest.mark.xdist_group("galileo")
def test_every_real_page_is_valid_and_builds_to_the_same_bits(message):
    lines, records = log(message).read_text().splitlines(), of_type(decoded(message), "message")
    assert len(lines) > 3000
    for line, record in zip(lines, records, strict=True):
        _, tow, _, digits = line.split()
        bits = build_message(message, record["fields"])
        if message == "inav":
            # Where the even part's six tail zeros were, the log repeats the odd part's start.
            assert not bits[114:120].any()
            bits[114:120] = bits[120:126]
        assert digits.startswith(np.packbits(bits).tobytes().hex())
        # The log has the time at which the page ends.
        assert record["tow"] == int(tow)
    kinds = {each["fields"].get("word_type", each["fields"].get("page_type")) for each in records}
    assert kinds >= ({*range(11), 16, 17, 18, 19, 20} if message == "inav" else {*range(1, 7)})


@BOTH
@pytest.mark.xdist_group("galileo")
def test_real_galileo_ephemerides_equal_another_decoders(message):
    theirs = {(each["prn"], each["t_oe"]): each for each in filed(message)}
    ours = of_type(decoded(message), "ephemeris")
    assert len(ours) > 40
    for each in ours:
        other = theirs[each["prn"], each["t_oe"]]
        assert {key: each[key] for key in other} == pytest.approx(other, rel=1e-11, abs=1e-30)


@BOTH
@pytest.mark.xdist_group("galileo")
def test_real_galileo_almanacs_agree_with_the_ephemerides(message):
    nearest = {e["prn"]: e for e in sorted(filed(message), key=lambda e: -abs(e["t_oe"] - TOW))}
    gaps_m = collections.defaultdict(list)
    for fields in joined(message, "sv_id"):
        (almanac,) = algorithms.almanacs(message, fields, WEEK)
        if ephemeris := nearest.get(almanac["prn"]):
            first, second = (algorithms.satellite_state(e, WEEK, TOW) for e in (almanac, ephemeris))
            gaps_m[almanac["prn"]].append(np.linalg.norm(first["ecef_m"] - second["ecef_m"]))
            assert first["clock_s"] == pytest.approx(second["clock_s"], abs=2e-6)
    assert len(gaps_m) >= 10
    assert max(map(max, gaps_m.values())) < 6000


@pytest.mark.xdist_group("galileo")
def test_a_missed_minute_does_not_mix_two_almanacs():
    words = [e["fields"] for e in of_type(decoded("inav"), "message") if e["prn"] == 19]
    seventh = next(n for n, each in enumerate(words) if each["word_type"] == 7 and each["sv_id_1"])
    for gap_s, count in ((2, 1), (62, 0)):
        assembler = MESSAGES["inav"].assembler(19, None)
        assembler.join(words[seventh], 0)
        assert len([e for e in assembler.join(words[seventh + 1], gap_s) if "e" in e]) == count


@pytest.mark.xdist_group("galileo")
def test_real_return_link_messages_repeat_their_beacons():
    messages = joined("inav", "beacon_id")
    assert {(len(e["beacon_id"]), len(e["parameters"])) for e in messages} == {(15, 4)}
    # Code 15 is the test service. A part in the wrong place would make each beacon a new one.
    assert {each["message_code"] for each in messages} <= {1, 15}
    assert len({each["beacon_id"] for each in messages}) < len(messages) / 3


@BOTH
@pytest.mark.xdist_group("galileo")
def test_real_galileo_gives_utc_and_the_offset_to_gps(message):
    fields = [each["fields"] for each in of_type(decoded(message), "message")]
    utc = next(each for each in fields if "delta_t_ls" in each)
    assert algorithms.utc(utc, WEEK, 579618) == "2025-02-15T17:00:00.000000Z"
    ggto = next(each for each in fields if "a0g" in each)
    # The reference is the start of the next week, 23,400 s on.
    assert algorithms.time_offsets_s(ggto, WEEK, TOW) == {
        "gps": pytest.approx(ggto["a0g"] - 23400 * ggto["a1g"], abs=1e-15)
    }
    unknown = ggto | {"a0g": -(2**-35), "a1g": -(2**-51), "t0g": 255 * 3600, "wn0g": 63}
    assert algorithms.time_offsets_s(unknown, WEEK, TOW) == {}


@BOTH
@pytest.mark.parametrize("version", [3, 4])
def test_galileos_orbits_and_models_come_back_from_our_rinex(tmp_path, message, version):
    lines = log(message).read_text().splitlines(keepends=True)
    flags = ["--message", message, "--rinex-nav", tmp_path / "out", "--rinex-version", version]
    assert command("decode", "-", *flags, input="".join(lines[:700]).encode()).returncode == 0
    ours, theirs = algorithms.read_ephemerides(tmp_path / "out", "all"), filed(message)
    assert len(ours) >= 9
    assert [each for each in ours if each not in theirs] == []
    file = read_navigation(tmp_path / "out")
    assert file.ionospheres["galileo"][0][1].ai0 == 198.5
    assert file.time_offsets["galileo"][0].a0 == pytest.approx(1.5134e-9, rel=1e-4)


@BOTH
def test_a_page_with_a_wrong_bit_or_of_zeros_is_refused(message):
    digits = log(message).read_text().split()[3]
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(digits), "u1"))[: MESSAGES[message].length]
    refused = [
        parse_message(message, bits ^ (np.arange(len(bits)) == n)) is None for n in range(240)
    ]
    # Tails and I/NAV's last reserved field lie outside the CRC.
    assert sum(refused) == (220 if message == "inav" else 238)
    assert parse_message(message, 0 * bits) is None


def test_alert_and_dummy_pages_keep_their_bits():
    alert = {"alert_page": True, "bits": "c5" * 24, "reserved2": "04"}
    bits = build_message("inav", alert)
    assert [*bits[:2], *bits[120:122]] == [0, 1, 1, 1]
    assert parse_message("inav", bits) == alert
    for message, key in (("inav", "word_type"), ("fnav", "page_type")):
        fields = parse_message(message, build_message(message, {key: 63, "bits": "1234"}))
        assert (fields[key], int(fields["bits"], 16)) == (63, 0x1234)


@pytest.mark.xdist_group("galileo")
def test_any_four_real_words_give_the_other_four():
    issues = collections.defaultdict(dict)
    for record in of_type(decoded("inav"), "message"):
        if (kind := record["fields"].get("word_type")) in (1, 2, 3, 4, 17, 18, 19, 20):
            key = record["prn"], record["tow"] // 60, outer_code.short_issue(record["fields"])
            issues[key][kind] = record["fields"]
    whole = [each for each in issues.values() if len(each) == 8]
    assert len(whole) >= 70
    for words, kinds in zip(whole, itertools.combinations(whole[0], 4), strict=False):
        found = outer_code.completed(words[kind] for kind in kinds)
        assert all(inav.word_of(found[kind]) == inav.word_of(words[kind]) for kind in words)
    assert outer_code.completed([*(whole[0][n] for n in (1, 17, 18)), whole[-1][2]]) is None


def test_real_e5b_is_found():
    path = shared("data/sky/SX3_AltBOC_DualRF.smfx")
    found = of_type(json_records("acquire", path, "--signals", "galileo-e5b"), "acquisition")
    listed = {11: 0.8833, 12: 0.4501, 19: 0.9206, 30: 0.8782}
    assert {e["prn"]: 1000 * e["code_delay_s"] for e in found} == pytest.approx(listed, abs=1e-4)
