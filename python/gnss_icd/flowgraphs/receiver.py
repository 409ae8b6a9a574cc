# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole receiver as one block."""

from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.blocks.io.record_sink import RecordMerge
from gnss_icd.blocks.receive.conditioner import conditioner
from gnss_icd.blocks.receive.observables import observables
from gnss_icd.blocks.receive.pvt_sink import pvt_sink
from gnss_icd.blocks.runtime.host import HierBlock
from gnss_icd.errors import InputError
from gnss_icd.flowgraphs.chain import add_chains, connect_messages
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.options import takes
from gnss_icd.reception.acquisition.search_settings import (
    AcquisitionSettings,
)
from gnss_icd.reception.assistance import Assistance, AssistanceSettings, load_navigation
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.wiring import MERGE, OBSERVABLES, PVT, Stage, edges, output
from gnss_icd.signals.band import assign_bands
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal, leaders


class receiver(HierBlock):
    @takes(AssistanceSettings, PvtSettings, TrackingSettings, AcquisitionSettings)
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float | Sequence[float] = 4e6,
        *,
        center_hz: float | Sequence[float | None] | None = None,
        prns: Prns = None,
        date: str | None = None,
        sample_type: str | Sequence[str] = "cf32",
        live: bool = False,
        **options: Any,
    ) -> None:
        """From samples to fixes: conditioner, acquisition, tracking, decoders, observables and PVT.

        In: samples of `sample_type`, of which "ci16" and "ci8" are the faster. With a list of
        sample rates there is one input for each band, in the order in which `signals` names them,
        and all must begin at one instant. Out: `fixes`, `observables`, `correlations`, `loops`,
        `spectra`, and on `records` all that `receive --json` prints, in order of time.

        `signals` may be "all": every signal that the bands hold. The fixes narrow the search for
        the satellites that are still missing.

        Set `live` for a source that loses samples if it has to wait. The radio source says so
        itself.

        For RTK, set `base`, or connect the port of that name as on the PVT sink.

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
        options["nav"] = load_navigation(
            options.get("nav"), options.get("start") or options.get("date")
        )
        assistance = Assistance(**AssistanceSettings.among(options))
        assistance.check_start()
        for signal in chosen:
            if signal.has_long_code and signal.system not in leaders(chosen):
                raise InputError(signal.cannot_be_searched())

        if (date or options.get("start")) and not options.get("trusted_start"):
            options["time_check"] = False
        self._pvt = pvt_sink(**PvtSettings.among(options), **AssistanceSettings.among(options))
        blocks = {OBSERVABLES: observables(), PVT: self._pvt}
        for name in ("fixes", "records", "observables", "correlations", "loops", "spectra"):
            self.message_port_register_hier_out(name)
            blocks[output(name)] = self
        numbers, received = share_prns(chosen, prns), []
        for port, (band, in_band) in enumerate(inputs):
            if not (own := {each: numbers[each] for each in in_band if numbers.get(each)}):
                raise InputError("the PRN list leaves one of the bands without any satellite")
            blocks[Stage("conditioner", port)] = samples = conditioner(
                band.sample_rate, types[port].name, center_hz=band.center_hz
            )
            self.connect((self, port), samples)
            options |= {"live": live, "sample_type": types[port].conditioned.name}
            blocks |= add_chains(self, samples, port, band, own, date or assistance.date, options)
            received.append([*own])
        self._searches = searches = [e for key, e in blocks.items() if key.kind == "acquisition"]
        blocks[MERGE] = RecordMerge(lambda: [e for own in searches for e in own._check.findings])
        connect_messages(self, blocks, edges(received))
        self.message_port_register_hier_in("base")
        self.msg_connect(self, "base", self._pvt, "base")

    def _leave_the_diagnosis(self) -> None:
        """To the command, which knows its files and flags."""
        for each in self._searches:
            each._checks_input = False

    def set_allow_unhealthy(self, allow_unhealthy: bool) -> None:
        self._pvt.set_allow_unhealthy(allow_unhealthy)

    def set_mask_deg(self, mask_deg: float) -> None:
        self._pvt.set_mask_deg(mask_deg)
