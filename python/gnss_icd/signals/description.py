# SPDX-License-Identifier: GPL-3.0-or-later
"""What synthesis, acquisition and tracking need to know about a signal."""

import binascii
import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import ChipSource, ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.registry import Registry
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_of, channel_prn

BASE_CHIP_RATE_HZ = 1_023_000
CODE_NAMES = ("data", "pilot", "overlay", "data-overlay")


@dataclass(frozen=True)
class Modulation:
    """The shape of the chips."""

    chip_rate_hz: int
    main_lobe_hz: float
    """From the carrier to the outer edge of the main lobe."""
    subcarrier: tuple[tuple[float, ...], ...] = ((1.0,),)
    """The levels within each chip. The rows repeat from the first chip of the code."""
    needed_share: float = 1.0
    """The share of the main lobe that a sample stream must hold."""
    slots: int = 1
    """How many codes take turns chip by chip. Each is silent in the others' slots."""

    @property
    def code_rate_hz(self) -> int:
        return self.chip_rate_hz // self.slots


def bpsk(chip_rate: int) -> Modulation:
    """BPSK(n), with the rate in units of 1.023 MHz."""
    rate_hz = chip_rate * BASE_CHIP_RATE_HZ
    # Many radios cannot span a wide lobe, so 2 Msps must do, and 4 Msps for the widest.
    return Modulation(rate_hz, rate_hz, needed_share=(2 if chip_rate >= 5 else 1) / chip_rate)


def boc(subcarrier_rate: int, chip_rate: int) -> Modulation:
    """Sine-phased BOC(m, n), with both rates in units of 1.023 MHz."""
    return Modulation(
        chip_rate * BASE_CHIP_RATE_HZ,
        (subcarrier_rate + chip_rate) * BASE_CHIP_RATE_HZ,
        ((1.0, -1.0) * (subcarrier_rate // chip_rate),),
        needed_share=subcarrier_rate / (subcarrier_rate + chip_rate),
    )


def composite_boc(slow: float, fast: float) -> Modulation:
    """The sum of BOC(1,1) and BOC(6,1) with these amplitudes."""
    levels = (slow * (-1) ** (n // 6) + fast * (-1) ** n for n in range(12))
    return dataclasses.replace(boc(1, 1), subcarrier=(tuple(levels),))


def multiplexed_bpsk(slot: int) -> Modulation:
    """The first (0) or the second (1) of two codes that share BPSK(1) chip by chip."""
    levels = tuple((math.sqrt(2) * (n == slot),) for n in range(2))
    return dataclasses.replace(bpsk(1), subcarrier=levels, slots=2)


@dataclass(frozen=True)
class Component:
    """The data or the pilot of a signal. The callables take a PRN."""

    code: Callable[[int], ChipSource]
    modulation: Modulation
    power: float = 1.0
    phase_deg: float = 0.0
    overlay: Callable[[int], Bits] | None = None
    """One chip for each period."""

    @property
    def amplitude(self) -> complex:
        phase = math.radians(self.phase_deg)
        return math.sqrt(self.power) * complex(math.cos(phase), math.sin(phase))

    def chips(self, prn: int) -> ChipSource:
        """The code at the modulation's chip rate."""
        code, slots = self.code(prn), self.modulation.slots
        return code if slots == 1 else ChipTable(np.repeat(code.chips(0, code.length), slots))


@dataclass(frozen=True, kw_only=True)
class Signal:
    """One signal. Codes, overlays and symbols all begin with its system's week."""

    name: str
    carrier_hz: float
    period_s: Fraction
    """What tracking sums at once, without a sign change: the code's period, or a part of it."""
    periods_per_symbol: int
    data: Component
    message: str
    prns: Sequence[int]
    """The PRNs that have a code."""
    default_prns: Sequence[int]
    """The PRNs that are searched for unless others are named."""
    neighbour_prns: Sequence[int] = ()
    """Those of another system that uses the same family of codes on the same carrier."""
    pilot: Component | None = None
    wide_pilot: Component | None = None
    """A part of the pilot on another subcarrier and phase, which is sent but not tracked."""
    system: str
    isc: str | None = None
    """The inter-signal correction of the tracked component. Without one, T_GD says all."""
    isc_sigma_m: float = 2.0
    """The standard deviation of that correction, until it has been received."""
    bias_sigma_m: float = 0.0
    """Of what receivers add to its ranges, satellite by satellite."""
    phase_drifts: bool = False
    """Whether some satellites' carrier drifts by centimetres against their precise clock."""
    rinex_codes: tuple[str, ...] = ()
    """The band and attribute of the tracked component, then others that may stand in for it."""
    rinex_version: int = 3
    """The first that has its code."""
    reference_phase_deg: float = 0.0
    """The phase of the component to which RINEX and RTCM align all phases of this band."""
    data_can_be_off: bool = False
    search_s: tuple[float, float] = (0.02, 0.1)
    """How long a quick and a deep search are. For C/A they reach about 35 and 30 dB-Hz."""
    cold_start_s: tuple[int, int] = (18, 37)
    """How long its message takes at best and at worst to give the time and the ephemeris."""
    is_usual: bool = False
    """Whether it is received when the user names no signal."""
    is_on_air: bool = True
    """Whether real satellites send it, so that it belongs to "all"."""
    is_for_ranging: bool = True
    """Without it, only its messages count for the fix."""
    weak_search_s: float = 0.0
    """A longer search, for a sky on which the deep one finds nothing, or only weak satellites."""
    has_own_satellites: bool = False
    """Whether other satellites send it than its system's other signals, so that none can aid it."""
    other_form: "Signal | None" = None
    """The same signal as its `prns` send it, with another message and symbol rate."""
    channels: Mapping[int, int] = dataclasses.field(default_factory=dict)
    """If satellites have their own carriers: the usual frequency channel of each PRN."""
    channel_step_hz: float = 0.0
    channel: int | None = None
    """Set in the result of `on`."""

    def __hash__(self) -> int:
        """Hashing all the fields would be slow, and signals are the keys of many caches."""
        return hash(self.name)

    def of(self, prn: int) -> "Signal":
        """As one satellite sends it. For a frequency channel, `prn` is that of the channel."""
        if self.channels and prn in CHANNEL_PRNS:
            return self.on(channel_of(prn))
        return self.other_form if self.other_form and prn in self.other_form.prns else self

    def on(self, channel: int | None) -> "Signal":
        if channel is None or not self.channels:
            return self
        if channel not in self._on_channels:
            own = [channel_prn(channel)]
            self._on_channels[channel] = dataclasses.replace(
                self,
                carrier_hz=self.carrier_hz + channel * self.channel_step_hz,
                prns=own,
                default_prns=own,
                channels={},
                channel=channel,
            )
        return self._on_channels[channel]

    @functools.cached_property
    def _on_channels(self) -> dict[int, "Signal"]:
        return {}

    @property
    def band_hz(self) -> float:
        """The carrier of channel 0."""
        return self.carrier_hz - (self.channel or 0) * self.channel_step_hz

    @functools.cached_property
    def components(self) -> tuple[Component, ...]:
        """The component that a receiver tracks comes first."""
        return (self.pilot, self.data) if self.pilot else (self.data,)

    @property
    def main_lobe_hz(self) -> float:
        return max(component.modulation.main_lobe_hz for component in self.components)

    @property
    def needed_hz(self) -> float:
        """How far to either side of the carrier a sample stream must reach."""
        return max(e.modulation.main_lobe_hz * e.modulation.needed_share for e in self.components)

    @functools.cached_property
    def has_long_code(self) -> bool:
        """Whether the code is too long to search, so that the time must be known."""
        return self.periods_in(self.data) > self.periods_per_symbol

    @functools.cached_property
    def tracked_periods(self) -> int:
        """The periods in the tracked code. If there are several, a hand-over must number them."""
        return self.periods_in(self.components[0])

    @functools.cached_property
    def searched(self) -> "Signal":
        """The signal as a search takes it: in whole codes, and without a pilot that is longer."""
        if self.has_long_code or self.tracked_periods == 1:
            return self
        periods = self.periods_in(self.data)
        return dataclasses.replace(
            self,
            period_s=self.period_s * periods,
            periods_per_symbol=self.periods_per_symbol // periods,
            pilot=None,
        )

    def periods_in(self, component: Component) -> int:
        length = component.code(self.prns[0]).length
        return int(length / (self.period_s * component.modulation.code_rate_hz))

    def cannot_be_searched(self) -> str:
        helpers = [
            each
            for each in SIGNALS.values()
            if each.message == self.message and not (each.has_long_code or each.has_own_satellites)
        ]
        return (
            f"the code of {self.name} is too long to search, so it needs a hand-over from a signal "
            f"that gives the time; receive it together with {' or '.join(e.name for e in helpers)}"
        )

    @functools.cached_property
    def float_period_s(self) -> float:
        """For what is computed of each satellite in each epoch, where a fraction is slow."""
        return float(self.period_s)

    @property
    def symbol_s(self) -> Fraction:
        return self.period_s * self.periods_per_symbol

    @functools.cached_property
    def sync_cycle_s(self) -> Fraction:
        """The time modulo which the tracked code and its overlay or symbols tell the time."""
        pattern = self.symbol_pattern(self.components[0], self.prns[0])
        is_numbered = len(pattern) == 1
        return self.period_s * (self.tracked_periods if is_numbered else len(pattern))

    @functools.cached_property
    def number(self) -> int:
        """Stands for the name in stream records."""
        return binascii.crc_hqx(self.name.encode(), 0)

    def check_prn(self, prn: int) -> int:
        if prn not in self.prns:
            firsts = [each for each in self.prns if each - 1 not in self.prns]
            lasts = [each for each in self.prns if each + 1 not in self.prns]
            spans = " and ".join(map("{}-{}".format, firsts, lasts))
            raise InputError(f"{self.name} has no PRN {prn!r}; its codes are {spans}")
        return int(prn)

    def code(self, component: str, prn: int) -> ChipSource:
        """By one of the CODE_NAMES. The plain "overlay" is the pilot's."""
        codes = {"data": self.data.code}
        if self.pilot:
            codes["pilot"] = self.pilot.code
            if overlay := self.pilot.overlay:
                codes["overlay"] = lambda prn: ChipTable(overlay(prn))
        if data_overlay := self.of(prn).data.overlay:
            codes["data-overlay"] = lambda prn: ChipTable(data_overlay(prn))
        if component not in codes:
            raise InputError(f"{self.name} has no {component!r} code, only {', '.join(codes)}")
        return codes[component](self.check_prn(prn))

    def symbol_pattern(self, component: Component, prn: int) -> list[int]:
        """The sign of each period of the shortest run that can be summed coherently."""
        if component.overlay:
            return [int(sign) for sign in to_signs(component.overlay(prn))]
        return [1] * (1 if component is self.pilot else self.periods_per_symbol)


SIGNALS = Registry[Signal]("signal")


def to_signs(bits: Bits) -> NDArray[np.int8]:
    """Logic 0 is +1 and logic 1 is -1, so that modulo-2 addition becomes a product."""
    return (1 - 2 * bits.astype(np.int8)).astype(np.int8)


def leaders(signals: Sequence[Signal]) -> dict[str, Signal]:
    """By system, the signal that is searched for and hands the others over, if there is one."""
    searchable = [e for e in signals if not (e.has_long_code or e.has_own_satellites)]
    return {
        system: cheapest_to_search([each for each in searchable if each.system == system])
        for system in dict.fromkeys(each.system for each in searchable)
    }


def searched_alone(signals: Sequence[Signal]) -> list[Signal]:
    """Those that no other signal hands over."""
    return [*leaders(signals).values(), *(each for each in signals if each.has_own_satellites)]


def cheapest_to_search(signals: Sequence[Signal]) -> Signal:
    if not (searchable := [each for each in signals if not each.has_long_code]):
        raise InputError(signals[0].cannot_be_searched())
    return min(searchable, key=lambda each: (search_cost(each), -each.carrier_hz))


def search_cost(signal: Signal) -> float:
    """The Doppler bins grow with the period, and the delays in each second with the bandwidth."""
    return float(signal.searched.period_s * signal.main_lobe_hz)
