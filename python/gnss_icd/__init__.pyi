# Written by `./run generate`.
# fmt: off
from collections.abc import Iterable
from collections.abc import Mapping
from collections.abc import Sequence
from gnss_icd import algorithms as algorithms
from gnss_icd import arrays as arrays
from gnss_icd import extending as extending
from gnss_icd import testing as testing
from gnss_icd.blocks.fec.decoders import bch_decoder as bch_decoder
from gnss_icd.blocks.fec.decoders import crc24q_decoder as crc24q_decoder
from gnss_icd.blocks.fec.decoders import deinterleaver as deinterleaver
from gnss_icd.blocks.fec.decoders import ldpc_decoder as ldpc_decoder
from gnss_icd.blocks.fec.decoders import page_decoder as page_decoder
from gnss_icd.blocks.fec.encoders import bch_encoder as bch_encoder
from gnss_icd.blocks.fec.encoders import convolutional_encoder as convolutional_encoder
from gnss_icd.blocks.fec.encoders import crc24q_encoder as crc24q_encoder
from gnss_icd.blocks.fec.encoders import interleaver as interleaver
from gnss_icd.blocks.fec.encoders import ldpc_encoder as ldpc_encoder
from gnss_icd.blocks.fec.encoders import page_encoder as page_encoder
from gnss_icd.blocks.io.monitor_sink import monitor_sink as monitor_sink
from gnss_icd.blocks.io.radio_source import radio_source as radio_source
from gnss_icd.blocks.io.record_sink import record_callback as record_callback
from gnss_icd.blocks.io.record_sink import record_sink as record_sink
from gnss_icd.blocks.io.sample_sink import sample_sink as sample_sink
from gnss_icd.blocks.io.sample_source import sample_source as sample_source
from gnss_icd.blocks.io.snapshot_source import snapshot_source as snapshot_source
from gnss_icd.blocks.io.writer_sinks import chrony_sink as chrony_sink
from gnss_icd.blocks.io.writer_sinks import gpx_sink as gpx_sink
from gnss_icd.blocks.io.writer_sinks import kml_sink as kml_sink
from gnss_icd.blocks.io.writer_sinks import loop_dump_sink as loop_dump_sink
from gnss_icd.blocks.io.writer_sinks import nmea_sink as nmea_sink
from gnss_icd.blocks.io.writer_sinks import rinex_nav_sink as rinex_nav_sink
from gnss_icd.blocks.io.writer_sinks import rinex_obs_sink as rinex_obs_sink
from gnss_icd.blocks.io.writer_sinks import rtcm_sink as rtcm_sink
from gnss_icd.blocks.qt.displays import cn0_bars as cn0_bars
from gnss_icd.blocks.qt.displays import correlation_plot as correlation_plot
from gnss_icd.blocks.qt.displays import dashboard as dashboard
from gnss_icd.blocks.qt.displays import iq_plot as iq_plot
from gnss_icd.blocks.qt.displays import loop_plot as loop_plot
from gnss_icd.blocks.qt.displays import position_plot as position_plot
from gnss_icd.blocks.qt.displays import sky_plot as sky_plot
from gnss_icd.blocks.qt.displays import spectrum_plot as spectrum_plot
from gnss_icd.blocks.qt.displays import status_table as status_table
from gnss_icd.blocks.qt.search_display import search_plot as search_plot
from gnss_icd.blocks.receive.acquisition import acquisition as _acquisition
from gnss_icd.blocks.receive.conditioner import conditioner as conditioner
from gnss_icd.blocks.receive.framing import frame_sync as frame_sync
from gnss_icd.blocks.receive.framing import preamble_sync as preamble_sync
from gnss_icd.blocks.receive.framing import viterbi_decoder as viterbi_decoder
from gnss_icd.blocks.receive.observables import observables as observables
from gnss_icd.blocks.receive.parsers import message_parser as message_parser
from gnss_icd.blocks.receive.pvt_sink import pvt_sink as _pvt_sink
from gnss_icd.blocks.receive.snapshot_receiver import snapshot_receiver as _snapshot_receiver
from gnss_icd.blocks.receive.symbol_sync import bit_sync as bit_sync
from gnss_icd.blocks.receive.symbol_sync import overlay_wipeoff as overlay_wipeoff
from gnss_icd.blocks.receive.tracking import tracking as _tracking
from gnss_icd.blocks.runtime.pdu_stage import PduStage as PduStage
from gnss_icd.blocks.runtime.running import run as run
from gnss_icd.blocks.transmit.builders import message_builder as message_builder
from gnss_icd.blocks.transmit.code_source import code_source as code_source
from gnss_icd.blocks.transmit.constellation_source import constellation_source as _constellation_source
from gnss_icd.blocks.transmit.message_sources import message_source as message_source
from gnss_icd.blocks.transmit.modulators import bpsk_modulator as bpsk_modulator
from gnss_icd.errors import InputError as InputError
from gnss_icd.flowgraphs.radio_sink import radio_sink as radio_sink
from gnss_icd.flowgraphs.receiver import receiver as _receiver
from gnss_icd.flowgraphs.signal_receiver import signal_receiver as _signal_receiver
from gnss_icd.formats.logs.waypoints import Waypoints
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.messages.catalog import build_message as build_message
from gnss_icd.messages.catalog import ldpc_matrix as ldpc_matrix
from gnss_icd.messages.catalog import parse_message as parse_message
from gnss_icd.navigation.systems import Satellite
from gnss_icd.signals.catalog import code_chips as code_chips
from gnss_icd.signals.description import Signal
from gnss_icd.signals.stream_record import RECORD_DTYPE as RECORD_DTYPE
from gnss_icd.simulation.scenario.setup import ScenarioFile
from gnss_icd.systems.beidou.blocks import b2a_modulator as b2a_modulator
from gnss_icd.systems.beidou.blocks import d1_modulator as d1_modulator
from gnss_icd.systems.beidou.blocks import d2_modulator as d2_modulator
from gnss_icd.systems.beidou.blocks import qmboc_modulator as qmboc_modulator
from gnss_icd.systems.galileo.blocks import cboc_modulator as cboc_modulator
from gnss_icd.systems.galileo.blocks import e5a_modulator as e5a_modulator
from gnss_icd.systems.galileo.blocks import e5b_modulator as e5b_modulator
from gnss_icd.systems.galileo.blocks import e6_modulator as e6_modulator
from gnss_icd.systems.galileo.has.blocks import has_decoder as has_decoder
from gnss_icd.systems.galileo.has.blocks import has_encoder as has_encoder
from gnss_icd.systems.galileo.osnma.blocks import osnma_verifier as osnma_verifier
from gnss_icd.systems.glonass.blocks import glonass_modulator as glonass_modulator
from gnss_icd.systems.glonass.blocks import hamming_decoder as hamming_decoder
from gnss_icd.systems.glonass.blocks import hamming_encoder as hamming_encoder
from gnss_icd.systems.glonass.blocks import meander_decoder as meander_decoder
from gnss_icd.systems.glonass.blocks import meander_encoder as meander_encoder
from gnss_icd.systems.gps.blocks.messages import cnav2_builder as cnav2_builder
from gnss_icd.systems.gps.blocks.messages import cnav2_parser as cnav2_parser
from gnss_icd.systems.gps.blocks.messages import cnav_builder as cnav_builder
from gnss_icd.systems.gps.blocks.messages import cnav_parser as cnav_parser
from gnss_icd.systems.gps.blocks.messages import lnav_builder as lnav_builder
from gnss_icd.systems.gps.blocks.messages import lnav_parity_decoder as lnav_parity_decoder
from gnss_icd.systems.gps.blocks.messages import lnav_parity_encoder as lnav_parity_encoder
from gnss_icd.systems.gps.blocks.messages import lnav_parser as lnav_parser
from gnss_icd.systems.gps.blocks.modulators import boc_modulator as boc_modulator
from gnss_icd.systems.gps.blocks.modulators import l1_modulator as l1_modulator
from gnss_icd.systems.gps.blocks.modulators import l2_modulator as l2_modulator
from gnss_icd.systems.gps.blocks.modulators import l2c_modulator as l2c_modulator
from gnss_icd.systems.gps.blocks.modulators import l5_modulator as l5_modulator
from gnss_icd.systems.gps.blocks.modulators import tmboc_modulator as tmboc_modulator
from gnss_icd.systems.gps.blocks.sources import cnav2_source as cnav2_source
from gnss_icd.systems.gps.blocks.sources import cnav_source as cnav_source
from gnss_icd.systems.gps.blocks.sources import lnav_source as lnav_source
from gnss_icd.systems.navic.blocks import navic_builder as navic_builder
from gnss_icd.systems.navic.blocks import navic_parser as navic_parser
from gnss_icd.systems.navic.blocks import navic_source as navic_source
from gnss_icd.systems.navic.blocks import sboc_modulator as sboc_modulator
from os import PathLike
from typing import Any

class constellation_source(_constellation_source):
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = 'gps-l1ca',
        sample_rate: float = 4000000.0,
        *,
        center_hz: float | None = None,
        real: bool = False,
        scenario: str | PathLike[str] | Mapping[str, Any] | ScenarioFile | None = None,
        truth: str | PathLike[str] | None = None,
        sample_type: str = 'cf32',
        lockstep: bool = False,
        position: Sequence[float] = (48.1372, 11.5756, 520.0),
        duration_s: float = 0,
        cn0_dbhz: float | None = 45.0,
        start: str | None = None,
        nav: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        prns: str | int | Iterable[int | str | Satellite] | None = None,
        trajectory: str | PathLike[str] | Waypoints | None = None,
        speed_mps: float = 0,
        smoothing_m: float | None = None,
        seed: int = 0,
        ionosphere: bool = True,
        troposphere: bool = True,
        l2p_data: bool = True,
        osnma: str | PathLike[str] | None = None,
        truth_interval_s: float = 1.0,
    ) -> None: ...

class acquisition(_acquisition):
    def __init__(
        self,
        signal: str | Signal = 'gps-l1ca',
        sample_rate: float = 4000000.0,
        *,
        center_hz: float | None = None,
        prns: str | int | Iterable[int | str | Satellite] | None = None,
        sample_type: str = 'cf32',
        live: bool = False,
        nav: str | PathLike[str] | Sequence[str | PathLike[str]] | NavigationFile | None = None,
        state: str | PathLike[str] | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        max_doppler_hz: float = 10000.0,
        coherent_s: float | str | None = 'auto',
        sums: int | str | None = 'auto',
        bin_hz: float | str | None = 'auto',
        false_alarm_rate: float | str | None = 'auto',
        max_ppm: float = 100.0,
    ) -> None: ...

class tracking(_tracking):
    def __init__(
        self,
        signal: str | Signal | Iterable[str | Signal] = 'gps-l1ca',
        sample_rate: float = 4000000.0,
        *,
        center_hz: float | None = None,
        sample_type: str = 'cf32',
        interval_s: float = 1.0,
        epochs: str = 'aligned',
        tracking: str = 'auto',
        pll_bandwidth_hz: float | str | None = 'auto',
        fll_bandwidth_hz: float | str | None = 'auto',
        dll_bandwidth_hz: float | str | None = 'auto',
        pll_order: int | str | None = 'auto',
        spacing_chips: float | str | None = 'auto',
        discriminator: str = 'early-late',
        integration_s: float | str | None = 'auto',
    ) -> None: ...

class pvt_sink(_pvt_sink):
    def __init__(
        self,
        *,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        allow_pre_operational: bool = False,
        mask_deg: float = 5.0,
        solver: str = 'kalman',
        base: str | PathLike[str] | None = None,
        base_position: Sequence[float] | None = None,
        products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        has: bool = False,
        osnma: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        authenticated_only: bool = False,
        trusted_start: str | None = None,
        time_check: bool = True,
        nav: str | PathLike[str] | Sequence[str | PathLike[str]] | NavigationFile | None = None,
        state: str | PathLike[str] | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
    ) -> None: ...

class snapshot_receiver(_snapshot_receiver):
    def __init__(
        self,
        signals: str = 'all',
        sample_rate: float = 4000000.0,
        *,
        nav: str | PathLike[str] | Sequence[str | PathLike[str]] = '',
        center_hz: float | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        duration_s: float = 0.1,
        interval_s: float = 1.0,
        prns: str | int | Iterable[int | str | Satellite] | None = None,
        height_m: float | None = None,
        height_sigma_m: float = 10.0,
        smooth: bool = False,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        allow_pre_operational: bool = False,
        mask_deg: float = 5.0,
        max_doppler_hz: float = 10000.0,
        coherent_s: float | str | None = 'auto',
        sums: int | str | None = 'auto',
        bin_hz: float | str | None = 'auto',
        false_alarm_rate: float | str | None = 'auto',
    ) -> None: ...

class signal_receiver(_signal_receiver):
    def __init__(
        self,
        signal: str | Signal = 'gps-l1ca',
        sample_rate: float = 4000000.0,
        *,
        center_hz: float | None = None,
        prns: str | int | Iterable[int | str | Satellite] | None = None,
        date: str | None = None,
        live: bool = False,
        interval_s: float = 1.0,
        epochs: str = 'aligned',
        tracking: str = 'auto',
        pll_bandwidth_hz: float | str | None = 'auto',
        fll_bandwidth_hz: float | str | None = 'auto',
        dll_bandwidth_hz: float | str | None = 'auto',
        pll_order: int | str | None = 'auto',
        spacing_chips: float | str | None = 'auto',
        discriminator: str = 'early-late',
        integration_s: float | str | None = 'auto',
        max_doppler_hz: float = 10000.0,
        coherent_s: float | str | None = 'auto',
        sums: int | str | None = 'auto',
        bin_hz: float | str | None = 'auto',
        false_alarm_rate: float | str | None = 'auto',
        max_ppm: float = 100.0,
    ) -> None: ...

class receiver(_receiver):
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = 'gps-l1ca',
        sample_rate: float | Sequence[float] = 4000000.0,
        *,
        center_hz: float | Sequence[float | None] | None = None,
        prns: str | int | Iterable[int | str | Satellite] | None = None,
        date: str | None = None,
        sample_type: str | Sequence[str] = 'cf32',
        live: bool = False,
        nav: str | PathLike[str] | Sequence[str | PathLike[str]] | NavigationFile | None = None,
        state: str | PathLike[str] | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        allow_pre_operational: bool = False,
        mask_deg: float = 5.0,
        solver: str = 'kalman',
        base: str | PathLike[str] | None = None,
        base_position: Sequence[float] | None = None,
        products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        has: bool = False,
        osnma: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
        authenticated_only: bool = False,
        trusted_start: str | None = None,
        time_check: bool = True,
        interval_s: float = 1.0,
        epochs: str = 'aligned',
        tracking: str = 'auto',
        pll_bandwidth_hz: float | str | None = 'auto',
        fll_bandwidth_hz: float | str | None = 'auto',
        dll_bandwidth_hz: float | str | None = 'auto',
        pll_order: int | str | None = 'auto',
        spacing_chips: float | str | None = 'auto',
        discriminator: str = 'early-late',
        integration_s: float | str | None = 'auto',
        max_doppler_hz: float = 10000.0,
        coherent_s: float | str | None = 'auto',
        sums: int | str | None = 'auto',
        bin_hz: float | str | None = 'auto',
        false_alarm_rate: float | str | None = 'auto',
        max_ppm: float = 100.0,
    ) -> None: ...

__version__: str
