# SPDX-License-Identifier: GPL-3.0-or-later
"""OSNMA on the service centre's test vectors, and from our simulator."""

import functools
import json
import lzma

import numpy as np
import pytest

import gnss_icd
from gnss_icd.formats.key_files import read_key_files
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.channel.broadcast import records_between
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.systems.galileo.osnma.verifier import OsnmaVerifier
from support import command, errors_m, events, json_records, of_type, run_to_records, shared

E1 = SIGNALS["galileo-e1"]
# The tags that Algafix/OSNMA verifies, and the changes that each vector is meant to show.
VECTORS = {
    "configuration_1": (12532, ["test 3 nominal"]),
    "eoc_step1": (13638, ["operational 3 nominal", "operational 3 end-of-chain"]),
    "eoc_step2": (13200, ["operational 3 end-of-chain", "operational 0 nominal"]),
    "crev_step1": (6600, ["operational 0 nominal", "do-not-use 0 chain-revoked", "revoked 0"]),
    "crev_step2": (6547, ["do-not-use 0 chain-revoked", "operational 1 chain-revoked"]),
    "crev_step3": (13601, ["operational 1 chain-revoked", "operational 1 nominal"]),
    "npk_step1": (12852, ["operational 1 nominal", "operational 1 new-public-key"]),
    "npk_step2": (13566, ["operational 1 new-public-key", "replaced 7"]),
    "npk_step3": (13475, ["operational 1 new-public-key", "operational 1 nominal"]),
}


def files_of(name):
    folder = shared(f"data/osnma/{name}")
    return next(folder.glob("*.csv.xz")), sorted(folder.glob("*.xml"))


def key_flags(paths):
    return [each for path in paths for each in ("--osnma", path)]


def changes(proofs):
    return [
        "{status} {chain_id} {chain_status}".format_map(e)
        if e["subject"] == "status"
        else f"{e['result']} {e.get('key_id', e.get('chain_id'))}"
        for e in proofs
        if e["subject"] == "status" or e["result"] in ("revoked", "replaced")
    ]


@pytest.mark.parametrize(
    "name", [pytest.param(e, marks=pytest.mark.slow) if n else e for n, e in enumerate(VECTORS)]
)
def test_each_official_vector_gives_its_changes_and_its_tags(name):
    vectors, keys = files_of(name)
    records, (peers_tags, expected) = (
        json_records("decode", vectors, *key_flags(keys)),
        VECTORS[name],
    )
    proofs = of_type(records, "authentication")
    assert changes(proofs) == expected
    assert records[-1]["tags_verified"] >= 0.97 * peers_tags
    assert records[-1]["tags_failed"] == 0
    assert "failed" not in {each["result"] for each in proofs}


@functools.cache
def official_pages(name, first_s=0, seconds=300):
    pages = []
    with open_unpacked(path := files_of(name)[0]) as file:
        for message, *_ in decoded(frames_in(file, str(path), None)):
            pages.append(message)
            if message["tow"] - pages[0]["tow"] > first_s + seconds:
                break
    return [each for each in pages if each["tow"] - pages[0]["tow"] >= first_s]


def verified(pages, keys=(), saved=None, lag_s=None):
    verifier = OsnmaVerifier(read_key_files(keys), saved or {})
    verifier.lag_s = lag_s
    return verifier, [each for page in pages for each in verifier.add(page)]


def failures(proofs):
    return {(e["subject"], e.get("satellite")) for e in proofs if e["result"] == "failed"}


@pytest.mark.parametrize(
    ("word_type", "bit", "subject"),
    [(1, 50, "ephemeris"), (4, 100, "ephemeris"), (5, 20, "ephemeris"), (6, 30, "timing")],
)
def test_one_flipped_bit_with_its_crc_mended_is_caught(tmp_path, word_type, bit, subject):
    vectors, keys = files_of("configuration_1")
    head, *rows = lzma.decompress(vectors.read_bytes()).decode().split()
    cut = {int(row[:2]): row.split(",")[2][: 60 * 120] for row in rows}
    place = 60 * (4 * 15 + {1: 10, 4: 1, 5: 12, 6: 2}[word_type])
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(cut[2][place : place + 60]), np.uint8))
    bits[bit] ^= 1
    checked = "".join(map(str, [*bits[:114], *bits[120:202]]))
    crc = int(checked, 2) << 24
    while crc.bit_length() > 24:
        crc ^= 0x1864CFB << crc.bit_length() - 25
    bits[202:226] = [*map(int, f"{crc:024b}")]
    cut[2] = cut[2][:place] + np.packbits(bits).tobytes().hex() + cut[2][place + 60 :]
    path = tmp_path / vectors.stem
    path.write_text("\n".join([head, *(f"{prn},28800,{digits}" for prn, digits in cut.items())]))
    records = json_records("decode", path, *key_flags(keys))
    assert records[-1]["valid"] == records[-1]["messages"]
    assert records[-1]["tags_failed"] > 0
    assert failures(of_type(records, "authentication")) == {(subject, "E02")}


@pytest.mark.parametrize(("lag_s", "share"), [(29, 1), (31, 0.02), (400, 0)])
def test_a_late_signal_leaves_only_the_slow_tags_and_then_none(lag_s, share):
    pages, keys = official_pages("configuration_1", 0, 420), files_of("configuration_1")[1]
    on_time = verified(pages, keys)[0].tags_verified
    verifier, proofs = verified(pages, keys, lag_s=lag_s)
    assert (
        share * on_time
        <= verifier.tags_verified
        <= (on_time if share == 1 else 10 * share * on_time)
    )
    assert any(each["subject"] == "time" for each in proofs) == (share < 1)
    assert all(each["time_checked"] for each in proofs if each["subject"] == "ephemeris")


def test_pages_that_come_again_after_their_key_prove_nothing():
    pages, keys = official_pages("configuration_1"), files_of("configuration_1")[1]
    once, twice = verified(pages, keys)[0], verified(pages + pages[: len(pages) // 2], keys)[0]
    assert twice.tags_verified == once.tags_verified > 500


def test_the_keys_of_another_tree_prove_nothing():
    verifier, proofs = verified(official_pages("configuration_1"), files_of("eoc_step1")[1])
    assert verifier.tags_verified == 0
    assert [each["text"] for each in proofs] == ["the root key of chain 3 needs public key 1"]


def test_saved_keys_need_no_file_and_no_root_key():
    first, _ = verified(official_pages("configuration_1"), files_of("configuration_1")[1])
    blind = [
        each | {"fields": each["fields"] | {"osnma": "ff" + each["fields"]["osnma"][2:]}}
        if each["tow"] % 30 == 9 and int(each["fields"]["osnma"], 16)
        else each
        for each in official_pages("configuration_1", 300, 120)
    ]
    second, proofs = verified(blind, saved=json.loads(json.dumps(first.saved())))
    assert len(second.data_sets) > 15
    assert not [e for e in proofs if e["subject"] == "root_key" and e["result"] == "verified"]


@pytest.mark.slow
def test_a_replaced_public_key_stays_retired_although_its_file_is_given_again():
    keys = files_of("npk_step2")[1]
    saved = verified(official_pages("npk_step2", 0, 3600), keys)[0].saved()
    assert [each["key_id"] for each in saved["public_keys"]] == [8]
    assert verified(official_pages("npk_step1"), keys)[0].tags_verified > 500
    assert verified(official_pages("npk_step1"), keys, saved)[0].tags_verified == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[:900], "is not the XML"),
        (lambda text: text.replace("316FA9", "316FA8"), "is damaged"),
        (lambda text: "<signalData/>", "holds neither"),
        (lambda text: text + " " * 100_000, "longer than the limit"),
    ],
)
def test_a_bad_key_file_is_refused_with_its_cause(tmp_path, change, cause):
    (path := tmp_path / "tree.xml").write_text(
        change(files_of("configuration_1")[1][0].read_text())
    )
    with pytest.raises(gnss_icd.InputError, match=cause):
        gnss_icd.pvt_sink(osnma=path)


def test_vectors_without_their_time_in_the_name_are_refused(tmp_path):
    (path := tmp_path / "pages.csv.xz").symlink_to(files_of("configuration_1")[0])
    assert b"must be named for its first page's time" in command("decode", path).stderr


def simulated_pages(path, seed=0, **scene):
    setup = Setup(osnma=path, seed=seed, duration_s=200).overlaid(load_scenario(scene))
    scenario = setup.sky([E1])[0]["galileo"]
    own = (records_between(scenario, E1, prn, 0, 200) for prn in range(1, 9))
    return sorted(of_type([e for each in own for e in each], "message"), key=lambda e: e["t"])


def test_the_simulator_signs_with_the_keys_that_it_writes_and_with_no_others(tmp_path):
    pages = [each | {"signal": E1.name} for each in simulated_pages(tmp_path / "own.xml")]
    simulated_pages(tmp_path / "other.xml", seed=1)
    verifier, _ = verified(pages, [tmp_path / "own.xml"])
    assert (len(verifier.data_sets), verifier.tags_failed) == (8, 0)
    verifier, proofs = verified(pages, [tmp_path / "other.xml"])
    assert (verifier.tags_verified, failures(proofs)) == (0, {("root_key", None)})


def test_a_stored_scenario_may_call_the_field_by_its_old_name(tmp_path):
    fields = [{"message": "inav", "set": {"reserved1": "0123456789"}}]
    pages = simulated_pages(None, version=1, fields=fields)
    assert {each["fields"]["osnma"] for each in pages} == {"0123456789"}


@pytest.mark.slow
def test_the_block_verifies_what_a_receiver_decodes(tmp_path):
    from gnuradio import gr

    keys, found, graph = tmp_path / "keys.xml", [], gr.top_block()
    band = {"sample_rate": 2.1e6, "prns": "1,3,4,6,17,23,24"}
    source = gnss_icd.constellation_source(E1.name, duration_s=98, osnma=keys, **band)
    receiver, verifier = gnss_icd.signal_receiver(E1.name, **band), gnss_icd.osnma_verifier(keys)
    graph.connect(source, receiver)
    graph.msg_connect(receiver, "messages", verifier, "messages")
    graph.msg_connect(
        verifier, "authentications", gnss_icd.record_callback(found.append), "records"
    )
    gnss_icd.run(graph)
    assert [e["result"] for e in found if e["subject"] == "root_key"] == ["verified"]


@pytest.mark.slow
def test_fixes_say_what_is_authenticated_and_a_forged_clock_raises_the_alarm(tmp_path):
    keys, state = tmp_path / "keys.xml", tmp_path / "state"
    forged = {"message": "inav", "prns": "4", "start": 128, "set": {"af0": 1e-8}}

    def received(seconds, **options):
        source = gnss_icd.constellation_source(
            "gps-l1ca,galileo-e1",
            2.1e6,
            duration_s=seconds,
            osnma=keys,
            scenario={"fields": forged},
        )
        return run_to_records(source, gnss_icd.receiver("gps-l1ca,galileo-e1", 2.1e6, **options))

    records = received(220, osnma=keys, state=state)
    fixes, (alarm, *_) = of_type(records, "fix"), events(records, "spoofing")
    assert fixes[0]["authenticated"] == []
    assert (alarm["signs"], alarm["t"]) == (["authentication"], pytest.approx(217, abs=3))
    before = [each for each in fixes if each["t"] < alarm["t"]]
    galileo = {f"E{prn:02}" for prn in before[-1]["prns"]["galileo"]}
    assert {*before[-1]["authenticated"]} == galileo and "gps" in before[-1]["prns"]
    assert not any(each["suspect"] for each in before) and fixes[-1]["suspect"]
    assert records[-1]["tags_failed"] > 0

    fixes = of_type(received(110, state=state, authenticated_only=True), "fix")
    assert all(
        [*e["prns"]] == ["galileo"] and len(e["authenticated"]) == e["satellites"] for e in fixes
    )
    assert fixes[0]["t"] > 60 and errors_m(fixes).max() < 10


def test_the_simulator_replaces_its_own_keys_but_not_real_ones(tmp_path):
    real = next(shared("data/osnma/configuration_1").glob("*Merkle*.xml")).read_bytes()
    path, written = tmp_path / "keys.xml", set()
    for seed in (1, 2):
        gnss_icd.arrays.simulate("galileo-e1", 4e6, 0.01, osnma=path, seed=seed)
        written.add(path.read_bytes())
    assert len(written) == 2
    path.write_bytes(real)
    with pytest.raises(gnss_icd.InputError, match=r"would overwrite .*keys\.xml"):
        gnss_icd.arrays.simulate("galileo-e1", 4e6, 0.01, osnma=path)
    assert path.read_bytes() == real
