# SPDX-License-Identifier: GPL-3.0-or-later
"""What suits GNSS on each kind of radio.

The names and limits are those of gr-osmosdr 0.2.4, and of the SoapySDR modules SoapyPlutoSDR,
SoapyLMS7 (in Lime Suite) and SoapySDRPlay3.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from gnss_icd.errors import InputError


@dataclass(frozen=True)
class Preset:
    name: str
    least_rate: float = 4e6
    most_rate: float = math.inf
    gain_db: float | None = None
    gain_stage: str = ""
    """The stage that the gain is for, where the driver's overall gain is not the right one."""
    other_gains_db: Mapping[str, float] = field(default_factory=dict)
    bias_tee: str | None = None
    has_filter: bool = False
    """Whether its bandwidth has to be set with the rate."""
    has_fixed_rates: bool = False
    has_time_tags: bool = False
    gain_range_db: tuple[float, float] = (-math.inf, math.inf)
    """Where the driver does not limit it."""
    reduces_from_db: float | None = None
    """If the stage takes a gain reduction: its value at a gain of zero."""
    sure_rate: float = math.inf
    """Above this it may drop samples, so no more is chosen unless the signals need it."""
    antenna: str = ""
    """Chosen if the radio has an input of this name."""


# Above 2.4 Msps it drops samples without a word.
_RTL = Preset("an RTL-SDR", 2.4e6, 3.2e6, 49.6, bias_tee="bias=1", sure_rate=2.4e6)
PRESETS = {
    "rtl": _RTL,
    "rtl_tcp": _RTL,
    # Its converter is not made for less than 8 Msps. The overall gain is the 14 dB amplifier alone.
    "hackrf": Preset("a HackRF", 8e6, 20e6, 30, "BB", {"RF": 0, "IF": 40}, "bias=1", True),
    "bladerf": Preset("a bladeRF", 4e6, 61.44e6, 45, bias_tee="biastee=on", has_filter=True),
    # Its gain is an index from 0 to 21.
    "airspy": Preset("an Airspy", 2.5e6, 10e6, 17, bias_tee="bias=1", has_fixed_rates=True),
    "uhd": Preset("a USRP", 4e6, gain_db=45, has_filter=True, has_time_tags=True),
    "file": Preset("a file"),
}
SOAPY_PRESETS = {
    # USB 2 carries only about 5 Msps, but boards with Ethernet use the same module.
    "plutosdr": Preset(
        "a PlutoSDR", 4e6, 61.44e6, 55, "PGA", has_filter=True, gain_range_db=(0, 71), sure_rate=5e6
    ),
    # The wide-band input is the only one that is matched at these carriers on all the boards.
    "lime": Preset("a LimeSDR", 4e6, 61.44e6, 50, has_filter=True, antenna="LNAW"),
    # Below 5 Msps its filter is 1.536 MHz wide. IFGR is 59 to 20 dB of reduction, and an RFGR of 0
    # is the highest gain of the LNA.
    "sdrplay": Preset(
        "an SDRplay", 5e6, 10e6, 25, "IFGR", {"RFGR": 0}, "biasT_ctrl=true", True,
        gain_range_db=(0, 39), reduces_from_db=59,
    ),
}  # fmt: skip
"""By the `driver` argument of gr-osmosdr's soapy driver."""
_SOAPY_NAMES = {
    "pluto": "plutosdr",
    "plutosdr": "plutosdr",
    "lime": "lime",
    "limesdr": "lime",
    "rsp": "sdrplay",
}
_OTHERS = (
    "fcd", "miri", "sdrplay", "airspyhf", "soapy", "redpitaya", "freesrp", "xtrx",
    "rfspace", "sdr-iq", "sdr-ip", "netsdr", "cloudiq", "cloudsdr",
)  # fmt: skip
# gr-osmosdr splits at spaces into devices and then at commas, but not within single quotes.
_ARGUMENT = re.compile(r"(?:\\.|'[^']*'|[^\s,])+")
_ALIASES = {"rtlsdr": "rtl", "rtl-sdr": "rtl", "usrp": "uhd"}


@dataclass(frozen=True)
class Device:
    arguments: str
    driver: str
    options: Mapping[str, str]

    @property
    def preset(self) -> Preset:
        if self.driver == "soapy" and (own := SOAPY_PRESETS.get(self.options.get("driver", ""))):
            return own
        return PRESETS.get(self.driver, Preset(f"the {self.driver} driver"))

    @property
    def can_wait(self) -> bool:
        return self.driver == "file"

    @property
    def is_paced(self) -> bool:
        return self.driver != "file" or self.options.get("throttle", "true") == "true"

    @property
    def fits_16_bits(self) -> bool:
        """Whether its driver is known to give a converter's steps, at a full scale of one."""
        return self.preset in (*PRESETS.values(), *SOAPY_PRESETS.values()) and not self.can_wait


def parse_device(text: str, bias_tee: bool = False) -> Device:
    """A driver must be named: gr-osmosdr would take a misspelt one for any radio that it finds."""
    parts, drivers, options = [], [], {}
    for part in _spelt_out(_ARGUMENT.findall(text)):
        key, equals, value = part.partition("=")
        if (name := _ALIASES.get(key.lower(), key.lower())) in (*PRESETS, *_OTHERS):
            drivers.append(key := name)
        if key in ("numchan", "nchan") and value != "1":
            raise InputError(
                f"the device {text!r} asks for {value} channels, and only 1 can be used"
            )
        # Companion puts numchan first, as a word of its own.
        if key != "numchan":
            parts.append(key + equals + value)
            options[key] = value
    if not drivers:
        raise InputError(
            f"the device {text!r} names no driver of gr-osmosdr; give one of {', '.join(PRESETS)}, "
            f"{', '.join(_SOAPY_NAMES)}, "
            "such as rtl=0 or rtl_tcp=127.0.0.1:1234"
        )
    if len(drivers) > 1:
        raise InputError(f"the device {text!r} names two radios, and only one can be used")
    arguments, driver = ",".join(parts), drivers[0]
    device = Device(arguments, driver, options)
    if not bias_tee:
        return device
    if not device.preset.bias_tee:
        raise InputError(f"gr-osmosdr can switch no bias tee on {device.preset.name}")
    return Device(f"{arguments},{device.preset.bias_tee}", driver, options)


def _spelt_out(parts: Sequence[str]) -> Iterator[str]:
    """A radio's short name, or SoapySDR's own `driver=` argument, stands for the soapy driver."""
    keys = [each.partition("=")[0].lower() for each in parts]
    for part, key in zip(parts, keys, strict=True):
        value = part.partition("=")[2]
        if key in _SOAPY_NAMES and value not in ("", "0"):
            raise InputError(
                f"{key} takes no value; choose a radio by serial=, or by uri= for a Pluto"
            )
        module = _SOAPY_NAMES.get(key) or (key == "driver" and value in SOAPY_PRESETS and value)
        if module and "soapy" not in keys:
            yield "soapy=0"
        yield f"driver={module}" if module else part


def choose_rate(device: Device, needed: float, wanted: float = 0.0) -> float:
    """Zero leaves a file at the rate that its arguments give."""
    if device.driver == "file" and "rate" in device.options:
        return 0.0
    if needed > device.preset.most_rate:
        raise InputError(
            f"these signals need {needed / 1e6:g} Msps, and {device.preset.name} gives at most "
            f"{device.preset.most_rate / 1e6:g}"
        )
    preset = device.preset
    return max(needed, preset.least_rate, min(wanted, preset.most_rate, preset.sure_rate))
