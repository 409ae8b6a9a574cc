"""The whole receiver as one block."""

import dataclasses
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.blocks.io.record_sink import RecordMerge
from gnss_icd.blocks.receive.conditioner import conditioner
from gnss_icd.blocks.receive.observables import observables
from gnss_icd.blocks.receive.pvt_sink import pvt_sink
from gnss_icd.blocks.receive.tracking import tracking as tracking_block
from gnss_icd.blocks.runtime.ownership import HierBlock
from gnss_icd.errors import InputError
from gnss_icd.flowgraphs.chain import Chain
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.assistance import Assistance, load_navigation
from gnss_icd.reception.pvt.navigator import SOLVERS
from gnss_icd.reception.pvt.solver import DEFAULT_MASK_DEG
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.reception.tracking.loop_settings import DISCRIMINATORS, LoopSettings
from gnss_icd.signals.band import assign_bands
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal, cheapest_to_search, leaders, search_cost


class receiver(HierBlock):
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float | Sequence[float] = 4e6,
        *,
        center_hz: float | Sequence[float | None] | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
        interval_s: float = 1.0,
        date: str | None = None,
        nav: NavigationPaths | None = None,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        allow_pre_operational: bool = False,
        solver: str = SOLVERS[0],
        mask_deg: float = DEFAULT_MASK_DEG,
        max_ppm: float = DEFAULT_MAX_PPM,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        sample_type: str | Sequence[str] = "cf32",
        live: bool = False,
        tracking: str = AUTO,
        pll_bandwidth_hz: Setting = AUTO,
        fll_bandwidth_hz: Setting = AUTO,
        dll_bandwidth_hz: Setting = AUTO,
        pll_order: int | str | None = AUTO,
        spacing_chips: Setting = AUTO,
        discriminator: str = DISCRIMINATORS[0],
        integration_s: Setting = AUTO,
        coherent_s: Setting = AUTO,
        sums: int | str | None = AUTO,
        bin_hz: Setting = AUTO,
        false_alarm_rate: Setting = AUTO,
    ) -> None:
        """From samples to fixes: conditioner, acquisition, tracking, decoders, observables and PVT.

        In: samples of `sample_type`, of which "ci16" and "ci8" are the faster. With a list of
        sample rates there is one input for each band, in the order in which `signals` names them,
        and all must begin at one instant. Out: `fixes`, `observables`, `correlations`, `loops`, and
        on `records` everything that `receive --json` prints, in order of time.

        `signals` may be "all": every signal that the bands hold. The fixes narrow the search for
        the satellites that are still missing.

        Set `live` for a source that loses samples if it has to wait. The radio source says so
        itself.

        The settings of the loops and of the search are those of the tracking and acquisition
        blocks.

        For a warm start give `nav`, `position` and `start`; or else `state`, which is read if it
        exists and saved as the run goes on.
        """
        rates = sample_rate if isinstance(sample_rate, Sequence) else [sample_rate]
        centers = center_hz if isinstance(center_hz, Sequence) else [center_hz] * len(rates)
        chosen = find_signals(signals, [*map(tuned_band, rates, centers)])
        inputs = assign_bands(chosen, rates, centers)
        names = [sample_type] * len(inputs) if isinstance(sample_type, str) else sample_type
        if len(names) != len(inputs):
            raise InputError(f"{len(inputs)} inputs need as many sample types, not {len(names)}")
        types = [*map(find_sample_type, names)]
        super().__init__("receiver", [each.item.itemsize for each in types])
        for name in ("fixes", "records", "observables", "correlations", "loops"):
            self.message_port_register_hier_out(name)
        navigation = load_navigation(nav)
        assistance = Assistance(navigation, state, position, start)
        assistance.check_start()
        dating = date or assistance.date

        ranges, merge = observables(), RecordMerge()
        pvt = pvt_sink(
            ionosphere=ionosphere,
            troposphere=troposphere,
            allow_unhealthy=allow_unhealthy,
            allow_pre_operational=allow_pre_operational,
            nav=navigation,
            solver=solver,
            mask_deg=mask_deg,
            state=state,
            position=position,
            start=start,
        )
        searching: dict[str, Any] = {
            "max_doppler_hz": max_doppler_hz,
            "max_ppm": max_ppm,
            "nav": navigation,
        }
        searching |= {"state": state, "position": position, "start": start, "live": live}
        searching |= dataclasses.asdict(SearchSettings(coherent_s, sums, bin_hz, false_alarm_rate))
        loops = LoopSettings(
            tracking,
            pll_bandwidth_hz,
            fll_bandwidth_hz,
            dll_bandwidth_hz,
            pll_order,
            spacing_chips,
            discriminator,
            integration_s,
        )
        numbers = share_prns(chosen, prns)
        chains = {}
        for port, (band, in_band) in enumerate(inputs):
            if not (own := [*filter(numbers.get, in_band)]):
                raise InputError("the PRN list leaves one of the bands without any satellite")
            rate, conditioned = band.sample_rate, types[port].conditioned.name
            samples = conditioner(rate, types[port].name)
            tracker = tracking_block(
                own,
                rate,
                center_hz=band.center_hz,
                interval_s=interval_s,
                sample_type=conditioned,
                **dataclasses.asdict(loops),
            )
            self.connect((self, port), samples, tracker)
            self.msg_connect(samples, "events", merge, "in")
            self.msg_connect(tracker, "events", merge, "in")
            self.msg_connect(tracker, "correlations", self, "correlations")
            self.msg_connect(pvt, "fixes", tracker, "fixes")
            self.msg_connect(pvt, "predictions", tracker, "fixes")
            self.msg_connect(tracker, "loops", self, "loops")
            self.msg_connect(tracker, "measurements", ranges, "measurements")
            for output, signal in enumerate(own):
                chains[signal] = chain = Chain(
                    signal,
                    band,
                    tracker,
                    dating,
                    prns=numbers[signal],
                    sample_type=conditioned,
                    **searching,
                )
                chain.connect(self, samples, output)
                self.msg_connect(tracker, "predictions", chain.acquisition, "events")
                self.msg_connect(chain.parser, "messages", ranges, "messages")
                self.msg_connect(chain.parser, "messages", pvt, "messages")
                for source in chain.record_ports():
                    self.msg_connect(*source, merge, "in")
        self._connect_searches(chains)
        self.msg_connect(ranges, "observables", pvt, "observables")
        self.msg_connect(ranges, "observables", self, "observables")
        self.msg_connect(pvt, "events", merge, "in")
        self.msg_connect(pvt, "fixes", merge, "in")
        self.msg_connect(pvt, "fixes", self, "fixes")
        self.msg_connect(merge, "out", self, "records")
        self._pvt = pvt

    def _connect_searches(self, chains: dict[Signal, Chain]) -> None:
        """One signal of each system is searched for, and hands the others over."""
        for signal, chain in chains.items():
            leader = cheapest_to_search([each for each in chains if each.system == signal.system])
            if leader is not signal:
                for source in chains[leader].aiding_ports():
                    self.msg_connect(*source, chain.acquisition, "aiding")
        # In each band, what the cheaper searches find narrows the costlier ones.
        searched = sorted(leaders([*chains]).values(), key=search_cost)
        for cheap, costly in itertools.combinations(searched, 2):
            first, second = chains[cheap], chains[costly]
            if first.tracking is second.tracking:
                self.msg_connect(first.acquisition, "handovers", second.acquisition, "handovers")

    def set_allow_unhealthy(self, allow_unhealthy: bool) -> None:
        self._pvt.set_allow_unhealthy(allow_unhealthy)

    def set_mask_deg(self, mask_deg: float) -> None:
        self._pvt.set_mask_deg(mask_deg)
