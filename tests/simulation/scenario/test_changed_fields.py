# SPDX-License-Identifier: GPL-3.0-or-later

import pytest

from gnss_icd import arrays
from gnss_icd.errors import InputError
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.channel.broadcast import symbols_of
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup

CASES = {
    "gps-l1ca": ("af0", 2**-12),
    "gps-l5": ("af0", 2**-12),
    "gps-l1c": ("af0", 2**-12),
    "navic-l1": ("af0", 2**-12),
    "navic-l5": ("af0", 2**-12),
    "galileo-e1": ("af0", 2**-12),
    "galileo-e5a": ("af0", 2**-12),
    "beidou-b1c": ("af0", 2**-12),
    "beidou-b2a": ("af0", 2**-12),
    "beidou-b2b": ("af0", 2**-12),
    "beidou-b1i": ("af0", 2**-12),
    "glonass-l1": ("tau_n", 2**-12),
    "sbas-l1": ("iodf", 3),
}


def sent(name, changes, seconds=150):
    """The start and the fields of each frame, flattened."""
    signal = SIGNALS[name]
    prn = {"sbas": 136, "beidou": 21}.get(signal.system, 5)
    message = MESSAGES[signal.message]
    setup = Setup().overlaid(
        load_scenario({"fields": [{"message": message.name} | e for e in changes]})
    )
    scenario = setup.scenarios({signal: [prn]})[signal.system]
    now = (scenario.start - SYSTEMS[signal.system].behind_gps_s) // signal.symbol_s
    zero = message.broadcast(scenario.constellation, prn, signal).first_symbol_near(now)
    first, count = (
        now + (zero - now) % message.symbols,
        seconds // signal.symbol_s // message.symbols,
    )
    symbols = symbols_of(scenario, signal, prn)(first, count * message.symbols)
    for n, bits in enumerate(arrays.decode(symbols.reshape(count, -1), message.name).values):
        if n or not message.is_convolutional:  # The decoder does not know the first state.
            fields = message.parse_sent(bits)
            inner = [each for each in fields.values() if isinstance(each, dict)]
            yield (
                (first - now + n * message.symbols) * signal.symbol_s,
                fields | {k: v for e in inner for k, v in e.items()},
            )


@pytest.mark.parametrize("name", CASES)
def test_a_field_changes_from_its_time_on_and_nothing_else_does(name):
    (field, value), changed = CASES[name], 0
    frames = zip(sent(name, [{"start": 60, "set": {field: value}}]), sent(name, []), strict=True)
    for (t, own), (_, plain) in frames:
        is_due = t >= 60 and field in plain
        changed += is_due
        assert own.get(field) == (value if is_due else plain.get(field))
        differing = {
            key for key in own if own[key] != plain[key] and not isinstance(own[key], dict)
        }
        assert differing <= {field} or (name == "galileo-e1" and own["word_type"] >= 17)
    assert changed


def test_only_the_frames_that_match_are_changed():
    frames = sent("gps-l1ca", [{"set": {"alert": True}, "where": {"subframe": 2}}], 60)
    assert {each["subframe"] for _, each in frames if each["alert"]} == {2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '[[fields]]\nmessage = "lnav"\nset = {alert = true}\n'
            '[[fields]]\nmessage = "lnav"\nset = {helth = 1}',
            "line 4: .*no field 'helth'; try health",
        ),
        ('\n[[fields]]\nmessage = "lnav"\nset = {af0 = 1}', "line 2: .*does not fit"),
        ('[[echo]]\ndelay_m = 1\n[[echo]]\n\ndelay_m = "far"', "line 5: echo: entry 2: delay_m"),
        ('duration = 5\n[limits]\nmax_ttff = 5\nmax-error = "small"', "line 4: limits: max_error"),
        ("[limits]\nmin_availability = 101", "line 2: .*0 to 100"),
        ("[limits]\n\nmax_eror = 1", "line 3: .*try max_error"),
    ],
)
def test_a_malformed_change_or_limit_is_refused_with_its_line(tmp_path, text, cause):
    (tmp_path / "test.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_scenario(tmp_path / "test.toml")
