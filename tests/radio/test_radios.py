# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-osmosdr's real drivers: rtl_tcp against a server of ours on loopback, and its files."""

import argparse
import json
import os
import signal
import socket
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from gnss_icd.cli.commands import doctor
from gnss_icd.cli.radio import open_radio
from gnss_icd.errors import InputError
from gnss_icd.radio.driver import configure
from gnss_icd.radio.presets import PRESETS, choose_rate, parse_device
from support import (
    HANG_S,
    command,
    errors_m,
    events,
    free_port,
    json_records,
    needs_osmosdr,
    of_type,
)

RATE = 2.4e6
# rtl_tcp's commands.
FREQUENCY, SAMPLE_RATE, GAIN_MODE, GAIN, BIAS_TEE = 1, 2, 3, 4, 14


@pytest.fixture(scope="module")
def dongle_bytes(tmp_path_factory):
    """What a dongle would give whose crystal is 30 ppm fast, with its DC."""
    folder = tmp_path_factory.mktemp("dongle")
    (folder / "sky.toml").write_text("version = 1\n[oscillator]\nppm = 30\n")
    flags = f"--signals gps-l1ca --format cu8 --rate {RATE} --start 2026-01-01T02:08:27"
    flags += f" --duration 26 --scenario {folder / 'sky.toml'} -o -"
    result = command("simulate", *flags.split())
    assert result.returncode == 0, result.stderr
    return (np.frombuffer(result.stdout, np.uint8).clip(0, 246) + np.uint8(9)).tobytes()


class RtlTcp(threading.Thread):
    """Serves one client in real time, and then hangs up."""

    def __init__(self, data):
        super().__init__(daemon=True)
        self.data, self.commands = data, {}
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.device = f"rtl_tcp=127.0.0.1:{self.listener.getsockname()[1]}"
        self.start()

    def run(self):
        with self.listener, self.listener.accept()[0] as client:
            client.sendall(b"RTL0" + struct.pack(">II", 5, 29))
            threading.Thread(target=self.listen, args=[client.makefile("rb")], daemon=True).start()
            began, size = time.monotonic(), 1 << 17
            try:
                for first in range(0, len(self.data), size):
                    time.sleep(max(began + first / 2 / RATE - time.monotonic(), 0))
                    client.sendall(self.data[first : first + size])
                client.shutdown(socket.SHUT_RDWR)
            except ConnectionError:
                pass

    def listen(self, file):
        try:
            while len(packet := file.read(5)) == 5:
                self.commands.update([struct.unpack(">BI", packet)])
        except ConnectionError:
            pass


def parsed(output):
    return [json.loads(line) for line in output.splitlines()]


@needs_osmosdr
@pytest.mark.slow
def test_rtl_tcp_fixes_with_a_bad_crystal_and_dc_and_its_recording_replays(tmp_path, dongle_bytes):
    server, path = RtlTcp(dongle_bytes), tmp_path / "kept.sigmf-meta"
    flags = ["--duration", 25, "--date", "2026-01-01"]
    live = json_records("receive", "--device", server.device, "--record", path, *flags)
    assert errors_m(of_type(live, "fix")).max() < 15
    assert of_type(live, "fix")[-1]["clock_drift"] == pytest.approx(30e-6, abs=1e-8)
    assert "ppm" in events(live, "oscillator")[0]["text"]
    assert not events(live, "zeros")
    assert {key: server.commands[key] for key in (FREQUENCY, SAMPLE_RATE, GAIN_MODE, GAIN)} == {
        FREQUENCY: 1575420000,
        SAMPLE_RATE: 2400000,
        GAIN_MODE: 1,
        GAIN: 495,  # the driver truncates 49.6 dB
    }
    assert not server.commands.get(BIAS_TEE)
    assert all(abs(each.pop("host_time_s") - time.time()) < 60 for each in of_type(live, "fix"))
    assert of_type(json_records("receive", path, *flags), "fix") == of_type(live, "fix")


@needs_osmosdr
@pytest.mark.slow
def test_a_device_that_vanishes_leaves_a_message_and_whole_files(tmp_path, dongle_bytes):
    server = RtlTcp(dongle_bytes[: round(4 * RATE)])
    outputs = ["--record", tmp_path / "kept.sigmf", "--gpx", tmp_path / "track.gpx", "--json"]
    result = command("receive", "--device", server.device, "--bias-tee", *outputs)
    assert result.returncode == 1
    assert b"has stopped sending samples" in result.stderr
    assert server.commands[BIAS_TEE] == 1
    assert parsed(result.stdout)[-1]["type"] == "summary"
    assert (tmp_path / "track.gpx").read_text().endswith("</gpx>\n")
    assert json_records("doctor", tmp_path / "kept.sigmf")[-1]["satellites"] > 4


@needs_osmosdr
@pytest.mark.slow
def test_ctrl_c_leaves_whole_files(tmp_path, dongle_bytes):
    flags = ["--device", RtlTcp(dongle_bytes).device, "--record", tmp_path / "kept.sigmf", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(["gnss-icd", "receive", *flags], bufsize=0, **pipes) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=HANG_S)
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert parsed(output)[-1]["type"] == "summary"
    assert json_records("doctor", tmp_path / "kept.sigmf")[-1]["satellites"] > 4


@needs_osmosdr
def test_the_doctor_examines_a_device(dongle_bytes):
    result = command("doctor", "--device", RtlTcp(dongle_bytes).device, "--duration", 1)
    assert b"No fault was found" in result.stdout
    assert b"+30 ppm" in result.stdout or b"+29 ppm" in result.stdout


@pytest.mark.parametrize("name", ["receive", "doctor"])
@needs_osmosdr
def test_no_device_is_a_clear_error(name):
    for device, cause in (
        (f"rtl_tcp=127.0.0.1:{free_port()}", b"cannot open the device"),
        ("rtl=no-such-serial", b"cannot open the device"),
        ("rlt=0", b"names no driver"),
    ):
        result = command(name, "--device", device)
        assert (result.returncode, cause in result.stderr) == (2, True), result.stderr


def test_the_bias_tee_is_each_drivers_own_and_off_unless_asked():
    asked = {name: parse_device(name, True).arguments for name in ("rtl=0", "bladerf", "airspy")}
    assert [*asked.values()] == ["rtl=0,bias=1", "bladerf,biastee=on", "airspy,bias=1"]
    assert all(parse_device(name).arguments == name for name in PRESETS)
    with pytest.raises(InputError, match="no bias tee on a USRP"):
        parse_device("usrp", True)
    with pytest.raises(InputError, match=r"RTL-SDR gives at most 3\.2"):
        choose_rate(parse_device("rtl=0"), 10e6)


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("numchan=1 rtl_tcp=127.0.0.1:1234", "rtl_tcp=127.0.0.1:1234,bias=1"),
        ("rtl=0 numchan=1 ", "rtl=0,bias=1"),
        ("hackrf buffers=64, label='my radio'", "hackrf,buffers=64,label='my radio',bias=1"),
    ],
)
def test_the_bias_tee_goes_to_the_radio_among_the_words_of_a_device(text, arguments):
    assert parse_device(text, True).arguments == arguments


def test_rfspaces_names_are_known_and_two_radios_are_refused():
    names = ["netsdr", "sdr-iq", "sdr-ip", "cloudiq", "cloudsdr"]
    assert [parse_device(f"{name}=x").driver for name in names] == names
    for text in ("rtl=0 rtl=1", "numchan=2 uhd", "uhd,nchan=2"):
        with pytest.raises(InputError, match="can be used"):
            parse_device(text)


@needs_osmosdr
def test_companions_device_string_and_a_small_psize_work(dongle_bytes):
    device = f"numchan=1 {RtlTcp(dongle_bytes).device},psize=4096"
    assert b"No fault was found" in command("doctor", "--device", device, "--duration", 1).stdout


# As gr-osmosdr 0.2.4 behaves with a bladeRF 1 that has no DC table, and with a USRP that overflows.
FAKE_OSMOSDR = """
import os, time
import numpy as np, pmt
from gnuradio import gr

class source(gr.sync_block):
    def __init__(self, arguments):
        super().__init__("source", None, [np.complex64])
        os.write(2, b"Opening the radio\\nset_biastee_mode: Bias-tee not supported\\n")
        self.noise = np.random.default_rng(0).standard_normal(1 << 15, "f4").view(np.complex64)
        self.tags = [(0, 0.25), (1_000_000, 0.25 + 1_004_000 / 4e6)]
    def set_gain_mode(self, automatic, channel):
        if automatic:
            raise RuntimeError("Setting gain mode to 'automatic' failed")
    def set_sample_rate(self, *_): pass
    set_center_freq = set_bandwidth = set_gain = set_sample_rate
    def get_sample_rate(self): return 4e6
    def get_center_freq(self, channel): return 1575.42e6
    def work(self, _, outputs):
        count = len(outputs[0])
        outputs[0][:] = self.noise[:count]
        if self.tags and self.tags[0][0] < self.nitems_written(0) + count:
            offset, seconds = self.tags.pop(0)
            value = pmt.make_tuple(pmt.from_uint64(1_800_000_000), pmt.from_double(seconds))
            self.add_item_tag(0, offset, pmt.intern("rx_time"), value)
            os.write(2, b"O" * bool(offset))
        time.sleep(count / 4e6)
        return count
"""


@pytest.mark.parametrize("device", ["bladerf", "uhd"])
def test_what_a_driver_prints_and_tags_reaches_the_user(tmp_path, device):
    (tmp_path / "osmosdr.py").write_text(FAKE_OSMOSDR)
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"}
    flags = ["--device", device, "--duration", 1, "--prns", 1, "--json"]
    result = command("receive", *flags, env=environment)
    assert result.returncode == 0, result.stderr
    assert b"Bias-tee not supported" in result.stderr
    assert b"Opening" not in result.stderr
    texts = {each["text"] for each in events(parsed(result.stdout), "dropped_samples")}
    by_time = {"by rx_time, 4000 samples are missing"} if device == "uhd" else set()
    assert texts == {"the radio's driver has lost samples"} | by_time


def test_an_airspy_gets_one_of_its_own_rates_and_the_reported_one_is_used():
    source = mock.Mock()
    source.get_sample_rates().to_pp_string.return_value = "(3e+06)\n(6e+06)\n"
    source.get_sample_rate.return_value = 6000001.0
    settings = {"rate": 4e6, "center_hz": 1575.42e6, "gain_db": None}
    assert configure(source, PRESETS["airspy"], settings)["rate"] == 6000001
    source.set_sample_rate.assert_called_once_with(6e6)


@pytest.mark.slow
@needs_osmosdr
@pytest.mark.parametrize(
    ("flags", "opened", "state"),
    [
        (
            ["pluto,uri=usb:1.2.5"],
            "uri=usb:1.2.5",
            {"rate": "4e+06", "bandwidth": "4e+06", "PGA": "55"},
        ),
        (["soapy=0,driver=plutosdr", "--gain", 90], "driver=plutosdr", {"PGA": "71"}),
        (["lime"], "driver=lime", {"rate": "4e+06", "antenna": "LNAW", "gain": "50"}),
        (
            ["driver=sdrplay", "--bias-tee"],
            "biasT_ctrl=true",
            {"bandwidth": "5e+06", "IFGR": "34", "RFGR": "0"},
        ),
        (["rsp", "--gain", 39], "driver=sdrplay", {"rate": "5e+06", "IFGR": "20"}),
    ],
)
def test_a_soapy_module_gets_its_preset_through_gr_osmosdr(
    soapy_module, tmp_path, flags, opened, state
):
    paths = {"SOAPY_SDR_PLUGIN_PATH": soapy_module, "SOAPY_SDR_ROOT": tmp_path}
    environment = os.environ | paths | {"CALLS": tmp_path / "calls"}
    result = command("receive", "--device", *flags, "--duration", 0.2, "--prns", 1, env=environment)
    assert result.returncode == 0, result.stderr
    calls = dict(line.split(" ", 1) for line in (tmp_path / "calls").read_text().splitlines())
    assert opened in calls["open"]
    assert (state | {"automatic": "0", "frequency": "1.57542e+09"}).items() <= calls.items()


@pytest.fixture(scope="module")
def soapy_module(tmp_path_factory):
    folder = tmp_path_factory.mktemp("soapy")
    source = Path(__file__).with_name("soapy_module.cc")
    subprocess.run(
        ["g++", "-shared", "-fPIC", source, "-lSoapySDR", "-o", folder / "libmock.so"], check=True
    )
    return folder


@needs_osmosdr
def test_sending_needs_the_confirmation(tmp_path):
    path = tmp_path / "sent.cf32"
    device = f"file={path},rate=4e6,throttle=false"
    flags = ["simulate", "--signals", "gps-l1ca", "--rate", "4e6", "--duration", 0.1]
    refused = command(*flags, "--device", device)
    assert (refused.returncode, b"illegal" in refused.stderr, path.exists()) == (2, True, False)
    assert command(*flags, "--device", device, "--cabled-or-shielded").returncode == 0
    found = json_records("acquire", path, *flags[1:5], "--format", "cf32")
    assert len(of_type(found, "acquisition")) > 6


@needs_osmosdr
@pytest.mark.parametrize("kind", ["wideband", "swept", "pulsed"])
def test_no_interferer_reaches_a_radio(tmp_path, kind):
    from gnuradio import blocks, gr

    import gnss_icd

    path = tmp_path / "sent.cf32"
    device = f"file={path},rate=4e6,throttle=false"
    (tmp_path / "scene").write_text(f'[[interference]]\nkind = "{kind}"\nstart = 0.05')
    flags = ["simulate", "--signals", "gps-l1ca", "--rate", "4e6", "--duration", 0.1]
    for more in (("--interference", kind), ("--scenario", tmp_path / "scene")):
        refused = command(*flags, "--device", device, "--cabled-or-shielded", *more)
        assert (refused.returncode, path.exists()) == (2, False)
        assert b"files and loopback only" in refused.stderr

    flowgraph = gr.top_block()
    flowgraph.connect(
        gnss_icd.constellation_source(duration_s=0.1, scenario=tmp_path / "scene"),
        blocks.multiply_const_cc(0.5),
        gnss_icd.radio_sink(device, cabled_or_shielded=True),
    )
    with pytest.raises(gnss_icd.InputError, match="files and loopback only"):
        gnss_icd.run(flowgraph)
    assert path.stat().st_size == 0


@needs_osmosdr
def test_every_gain_of_a_transmitter_starts_at_its_lowest(monkeypatch):
    import osmosdr
    from gnuradio import blocks

    import gnss_icd

    class Transmitter(blocks.null_sink):
        def __getattr__(self, name):
            return getattr(device, name)

    device = mock.Mock()
    ranges = {"RF": osmosdr.meta_range_t(0, 14, 14), "IF": osmosdr.meta_range_t(-4, 47, 1)}
    device.get_gain_names.return_value, device.get_sample_rate.return_value = [*ranges], 4e6
    device.get_gain_range.side_effect = lambda stage, _: ranges[stage]
    monkeypatch.setattr(osmosdr, "sink", lambda _: Transmitter(8))
    sink = gnss_icd.radio_sink("file=unused", cabled_or_shielded=True)
    assert {each.args for each in device.set_gain.call_args_list} == {(0, "RF", 0), (-4, "IF", 0)}
    sink.set_extra_gain_db(10)
    device.set_gain.assert_called_with(6, "IF", 0)


@pytest.mark.parametrize("name", ["radio_source", "radio_sink"])
def test_a_missing_gr_osmosdr_is_named(monkeypatch, name):
    import gnss_icd

    monkeypatch.setitem(sys.modules, "osmosdr", None)
    confirmed = {"cabled_or_shielded": True} if name == "radio_sink" else {}
    with pytest.raises(InputError, match="radios need gr-osmosdr"):
        getattr(gnss_icd, name)(f"rtl_tcp=127.0.0.1:{free_port()}", **confirmed)


@pytest.mark.parametrize(
    ("flags", "rate", "count"),
    [
        ("--device rtl=0", 2.4e6, 7),
        ("--device pluto --signals gps-l5", 5e6, 1),
        ("--device bladerf --center 1176.45e6", 10e6, 4),
        ("--device hackrf --center 1602e6", 9e6, 1),
    ],
)
def test_a_radio_gets_all_that_its_band_holds_at_a_rate_that_suits_them(flags, rate, count):
    parser = argparse.ArgumentParser()
    doctor.add_arguments(parser)

    def opener(text, sample_rate, center_hz):
        return argparse.Namespace(sample_rate=sample_rate, center_hz=center_hz)

    _, source = open_radio(parser.parse_args(flags.split()), opener)
    assert (source.band.sample_rate, len(source.signals)) == (rate, count)
