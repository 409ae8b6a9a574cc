# SPDX-License-Identifier: GPL-3.0-or-later
"""A base from a caster, and RTCM to one."""

import base64
import json
import os
import socket
import ssl
import subprocess
import time

import numpy as np
import pynmea2
import pytest

from caster import VERSION_1, VERSION_2, Caster, chunked
from gnss_icd.formats.ntrip import Address
from gnss_icd.formats.remote_streams import RtcmClient
from gnss_icd.formats.rtcm.frames import Framer
from support import HANG_S, command, events, free_port, of_type, shared

pytestmark = pytest.mark.xdist_group("ntrip")

STATION = "-3959400.631,3385704.533,3667523.111"
SIGNALS = "--signals", "gps-l1ca,gps-l2p,galileo-e1"
PASSWORD = "p@ss/w:rd"
LOGIN = {"NTRIP_USER": "me", "NTRIP_PASSWORD": PASSWORD}
AUTHORIZATION = b"Authorization: Basic " + base64.b64encode(f"me:{PASSWORD}".encode())


def solve(observations, *flags, **environment):
    files = (shared(f"data/rinex/{each}") for each in (observations, "SEPT2650.21P"))
    result = command("solve", *files, *SIGNALS, *flags, "--json", env=os.environ | environment)
    assert PASSWORD.encode() not in result.stdout + result.stderr
    return result


def rover(base, **environment):
    result = solve("SEPT265G.21O", "--base", base, **environment)
    assert result.returncode == 0, result.stderr
    return [*map(json.loads, result.stdout.splitlines())]


def modes(records):
    return [each["mode"] for each in of_type(records, "fix")]


def station(target, **environment):
    return solve("3034265G.21O", "--rtcm", target, f"--rtcm-station={STATION}", **environment)


@pytest.fixture(scope="module")
def rtcm(tmp_path_factory):
    path = tmp_path_factory.mktemp("base") / "base.rtcm"
    assert station(path).returncode == 0
    return path.read_bytes()


def wait_for(condition):
    deadline = time.monotonic() + HANG_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("version", [1, 2])
def test_a_casters_stream_gives_fixed_solutions(rtcm, version):
    with Caster(VERSION_1 + rtcm if version == 1 else VERSION_2 + chunked(rtcm)) as caster:
        records = rover(f"ntrip://{caster.place}/ROOF", **LOGIN)
    assert modes(records).count("fixed") > 340
    assert caster.requests[0][0] == b"GET /ROOF HTTP/1.1"
    assert AUTHORIZATION in caster.requests[0]


@pytest.mark.slow
def test_a_virtual_station_is_told_where_the_rover_is(rtcm):
    told = []

    def answer(stream):
        stream.write(VERSION_1)
        stream.flush()
        told.append(pynmea2.parse(stream.readline().decode(), check=True))
        stream.write(rtcm)

    with Caster(answer) as caster:
        last = of_type(rover(f"ntrip://{caster.place}/VRS"), "fix")[-1]
    assert last["mode"] == "fixed"
    place = last["lat_deg"], last["lon_deg"]
    assert (told[0].latitude, told[0].longitude) == pytest.approx(place, abs=2e-3)


@pytest.mark.slow
def test_a_stream_that_is_garbled_and_stalls_leaves_the_fixes_without_it(rtcm):
    spoiled = np.frombuffer(rtcm[: len(rtcm) // 2], np.uint8).copy()
    spoiled[np.random.default_rng(0).integers(len(spoiled), size=20)] ^= 0x10
    with Caster(spoiled.tobytes(), has_request=False) as caster:
        records = rover(f"tcp://{caster.place}")
    assert len(found := modes(records)) == 360
    assert found[:175].count("fixed") > 160
    assert {*found[215:]} == {"single"}
    assert "no epoch within 30 s" in events(records, "base_lost")[-1]["text"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"HTTP/1.1 401 " + PASSWORD.encode() + b"\r\n\r\n", "does not accept the user"),
        (b"ERROR - Bad Password\r\n", "does not accept the user"),
        (b"SOURCETABLE 200 OK\r\n\r\nENDSOURCETABLE\r\n", "no mount point ROOF"),
        (b"HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\n", "no mount point ROOF"),
        (b"HTTP/1.1 503 Busy\r\n\r\n", "status 503"),
        (b"HTTP" + PASSWORD.encode() + b"\r\n", "is not NTRIP's"),
        (VERSION_1 + b"$GPGGA\r\n" * 9000, "is not RTCM 3"),
    ],
    ids=range(7),
)
def test_a_refusal_is_told_in_our_own_words(answer, cause, caplog):
    with Caster(answer) as caster:
        client = RtcmClient(Address.parse(f"ntrip://me:{PASSWORD}@{caster.place}/ROOF"))
        client.start()
        wait_for(lambda: client.trouble)
        client.close()
    assert cause in client.trouble
    assert PASSWORD not in client.trouble + caplog.text + repr(client.address)


def test_the_client_comes_back_after_the_caster_has_hung_up(rtcm):
    first, second = rtcm[:5000], rtcm[5000:9000]
    expected = Framer().push(first) + Framer().push(second)
    with Caster(VERSION_2 + chunked(first)[:-1], VERSION_1 + second) as caster:
        client = RtcmClient(Address.parse(f"ntrip://{caster.place}/ROOF"))
        client.start()
        assert [client.messages.get(timeout=HANG_S) for _ in expected] == expected
        client.close()


def test_tls_needs_a_certificate_that_is_trusted(rtcm, tmp_path):
    flags = "req -x509 -newkey ed25519 -nodes -subj /CN=caster -addext subjectAltName=IP:127.0.0.1"
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    subprocess.run(["openssl", *flags.split(), "-keyout", key, "-out", certificate], check=True)
    (tls := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(certificate, key)
    with Caster(VERSION_2 + chunked(rtcm), tls=tls) as caster:
        records = rover(f"ntrips://{caster.place}/ROOF", SSL_CERT_FILE=str(certificate))
    assert modes(records).count("fixed") > 340
    with Caster(*[VERSION_1] * 9, tls=tls) as caster:
        records = rover(f"ntrips://{caster.place}/ROOF", **LOGIN)
    assert {*modes(records)} == {"single"}
    assert "certificate is not trusted" in events(records, "base_lost")[0]["text"]
    assert not caster.requests


def test_rtcm_goes_to_a_caster_of_either_version(rtcm):
    with Caster(VERSION_2) as caster:
        assert station(f"ntrip://{caster.place}/ROOF", **LOGIN).returncode == 0
        body, sent = caster.received(), b""
    assert caster.requests[0][0] == b"POST /ROOF HTTP/1.1"
    assert AUTHORIZATION in caster.requests[0]
    while body:
        size, body = body.split(b"\r\n", 1)
        sent, body = sent + body[: int(size, 16)], body[int(size, 16) + 2 :]
    assert sent == rtcm
    with Caster(b"ERROR - Bad Request\r\n", b"ICY 200 OK\r\n") as caster:
        assert station(f"ntrip://{caster.place}/ROOF", **LOGIN).returncode == 0
        assert caster.received() == rtcm
    assert caster.requests[1][0] == f"SOURCE {PASSWORD} /ROOF".encode()


def test_a_caster_that_takes_nothing_fails_the_run():
    with Caster(*[b"ERROR - Bad Password\r\n"] * 9) as caster:
        result = station(f"ntrip://:{PASSWORD}@{caster.place}/ROOF")
    assert result.returncode
    assert b"does not accept the user and the password" in result.stderr


@pytest.mark.parametrize(
    "address", ["ntrip://me:{}@", "ntrip://me:{}@127.0.0.1", "ntrp://me:{}@a/B"]
)
def test_a_mistyped_address_is_refused_without_its_password(address):
    assert solve("SEPT265G.21O", "--base", address.format(PASSWORD)).returncode == 2


def test_str2str_serves_as_the_caster(rtcm):
    port, expected = free_port(), Framer().push(rtcm[:3000])
    with socket.create_server(("127.0.0.1", 0)) as source:
        flags = ["-in", f"tcpcli://127.0.0.1:{source.getsockname()[1]}"]
        flags += ["-out", f"ntripc://me:word@127.0.0.1:{port}/ROOF"]
        source.settimeout(HANG_S)
        with subprocess.Popen(["str2str", *flags], stderr=subprocess.DEVNULL) as str2str:
            client = RtcmClient(Address.parse(f"ntrip://me:word@127.0.0.1:{port}/ROOF"))
            try:
                with source.accept()[0] as link:
                    client.start()
                    # It relays only what comes after the client has joined.
                    wait_for(lambda: link.sendall(rtcm[:3000]) or client.messages.qsize() > 20)
                assert {client.messages.get() for _ in range(20)} <= {*expected}
            finally:
                client.close()
                str2str.kill()
