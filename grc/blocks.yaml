# What Companion needs beyond a block's signature, options and docstring.
# `./run generate` writes the *.block.yml files from all of these.
#
# An argument has the keys of a GRC parameter, and `check`, which is an assertion. Its type and its
# default follow from the signature unless they are given. Only those with `hide: none` show on the
# block. `arguments` here apply to every block, and a block's own add to them.
#
# A port is `samples`, `LABEL:bytes`, `LABEL:records`, a message port's name, in parentheses if it
# is optional, or a GRC port. A saved flowgraph finds a stream port by its place in the list.

arguments:
  signal: {label: Signal, dtype: string, hide: none}
  signals: {label: Signals, dtype: string, hide: none}
  message: {label: Message, hide: none}
  sample_rate: {label: Sample rate (Hz), default: samp_rate, hide: none, check: sample_rate >= 2e6}
  center_hz: {label: 'Centre (Hz, 0: carrier)', dtype: real}
  sample_type: {label: Sample type, dtype: string, options: [cf32, ci16, ci8]}
  prn: {label: PRN, hide: none, check: 1 <= prn <= 210}
  prns: {label: 'PRNs (empty: all)', dtype: string}
  satellite: {label: Satellite (such as E11)}
  start: {label: Start time (ISO 8601), dtype: string}
  date: {label: 'Date (empty: today)', dtype: string}
  nav: {label: Navigation file, dtype: file_open}
  live: {label: Live input}
  band_limited: {label: Band-limited}
  with_parity: {label: With parity, hide: none}
  path: {label: File (or tcp:PORT), dtype: file_save, hide: none, check: len(path) > 0}
  version: {label: RINEX version, options: ['3', '4'], hide: none}
  aligned: {label: Epochs on GPS time}
  device: {label: Device, hide: none, check: len(device) > 0}
  sample_format: {label: Format, hide: none}
  bit_order:
    label: Bit order (of packed samples)
    options: ['', msb, lsb]
    option_labels: [Usual, Top bits first, Lowest bits first]
  coding:
    label: Coding (of packed samples)
    options: ['', sign-magnitude, twos-complement, offset-binary, magnitude-sign]
    option_labels: [Usual, Sign and magnitude, Two's complement, Offset binary, Magnitude and sign]

shared:
  - &any_rate {sample_rate: {check: sample_rate > 0}}
  - &l5_rate {sample_rate: {check: sample_rate >= 4e6}}
  - &gps_prn {prn: {check: 1 <= prn <= 63 or 193 <= prn <= 202}}
  - &shown_prn {prn: {label: PRN (0 is the first), check: 0 <= prn <= 210}}
  - &tuned {center_hz: {label: Centre (Hz), hide: none}}
  - &bits_to_bits {in: bits:bytes, out: bits:bytes}
  - &bits_to_symbols {in: bits:bytes, out: symbols:bytes}
  - &decoder {in: frames, out: frames}
  - &builder {in: fields, out: frames}
  - &parser {in: frames, out: messages}
  - &data_and_pilot
    in: data:bytes, symbols:bytes, pilot:bytes, overlay:bytes
    out: samples

groups:
  1 Whole chains:
    constellation_source:
      label: Constellation Source
      in: (antenna)
      out: samples
      arguments:
        real: {label: For a real format}
        scenario: {label: Scenario file, dtype: file_open}
        truth: {label: Truth file, dtype: file_save}
        lockstep: {label: Lockstep}
        duration_s: {label: 'Duration (s, 0: endless)'}
        cn0_dbhz: {label: 'C/N0 (dB-Hz, None: no noise)'}
        speed_mps: {label: 'Speed (m/s, 0: by its times)'}
        smoothing_m: {label: 'Smoothing (m, None: estimated)'}
    receiver:
      label: GNSS Receiver
      in:
        - port: samples
          multiplicity: ${ len(sample_rate) if isinstance(sample_rate, (list, tuple)) else 1 }
        - (base)
      out: (fixes), (records), (observables), (correlations), (loops), (spectra)
      arguments:
        sample_rate:
          dtype: raw
          check: min(sample_rate if isinstance(sample_rate, (list, tuple)) else [sample_rate]) >= 2e6
        center_hz: {dtype: raw, default: '0'}
    signal_receiver:
      label: Signal Receiver
      in: samples, (aiding), (fixes)
      out: (measurements), (messages), (records), (handovers), (loops)
    snapshot_receiver:
      label: Snapshot Receiver
      in: samples
      out: (fixes), (records)
      arguments:
        nav: {default: orbits.nav, hide: none, check: len(nav) > 0}
        position:
          label: Rough place (lat, lon, height)
          check: position is None or len(position) in (2, 3) and abs(position[0]) <= 90
        start: {label: Rough start time (ISO 8601)}
        duration_s: {label: Duration (s), check: '0.002 <= duration_s <= min(interval_s, 1)'}
        interval_s: {label: Interval (s)}
        height_m: {label: 'Height (m, None: unknown)'}

  2 Codes and messages:
    code_source:
      label: Code Source
      out: chips:bytes
      arguments:
        component: {label: Component, options: [data, pilot, overlay, data-overlay], hide: none}
        first_chip: {label: First chip, check: first_chip >= 0}
    message_source: {label: Message Source, out: bits:bytes}
    lnav_source: {label: LNAV Source, out: bits:bytes, arguments: *gps_prn}
    cnav_source:
      label: CNAV Source
      out: bits:bytes
      arguments: {<<: *gps_prn, issue: {label: Issue, options: [J, '2003']}}
    cnav2_source: {label: CNAV-2 Source, out: bits:bytes, arguments: *gps_prn}
    navic_source: {label: NavIC Source, out: bits:bytes, arguments: {prn: {check: 1 <= prn <= 7}}}
    message_builder: {label: Message Builder, <<: *builder}
    lnav_builder: {label: LNAV Builder, <<: *builder}
    cnav_builder: {label: CNAV Builder, <<: *builder}
    cnav2_builder: {label: CNAV-2 Builder, <<: *builder}
    navic_builder: {label: NavIC Builder, <<: *builder}

  3 Channel codes:
    lnav_parity_encoder: {label: LNAV Parity Encoder, <<: *bits_to_bits}
    crc24q_encoder:
      label: CRC-24Q Encoder
      <<: *bits_to_bits
      arguments: {length: {label: Bits before the CRC, hide: none, check: 1 <= length <= 8192}}
    bch_encoder: {label: BCH Encoder, <<: *bits_to_bits}
    ldpc_encoder:
      label: LDPC Encoder
      <<: *bits_to_symbols
      arguments: {part: {label: Part, options: [frame, subframe2, subframe3], hide: none}}
    hamming_encoder: {label: Hamming Encoder, <<: *bits_to_bits}
    meander_encoder: {label: Meander Encoder, <<: *bits_to_symbols}
    page_encoder: {label: Page Encoder, <<: *bits_to_symbols}
    convolutional_encoder: {label: Convolutional Encoder, <<: *bits_to_symbols}
    interleaver: {label: Interleaver, in: symbols:bytes, out: symbols:bytes}
    lnav_parity_decoder: {label: LNAV Parity Decoder, <<: *decoder}
    crc24q_decoder: {label: CRC-24Q Decoder, <<: *decoder}
    bch_decoder: {label: BCH Decoder, <<: *decoder}
    ldpc_decoder: {label: LDPC Decoder, <<: *decoder}
    hamming_decoder: {label: Hamming Decoder, <<: *decoder}
    meander_decoder: {label: Meander Decoder, <<: *decoder}
    page_decoder: {label: Page Decoder, <<: *decoder}
    has_encoder:
      label: HAS Encoder
      in: messages
      out: frames
      arguments: {count: {label: Pages for each message, hide: none, check: 1 <= count <= 224}}
    has_decoder: {label: HAS Decoder, in: frames, out: messages}
    osnma_verifier:
      label: OSNMA Verifier
      in: messages
      out: authentications
      arguments: {osnma: {label: Merkle tree or public key, dtype: file_open, hide: none}}
    deinterleaver: {label: Deinterleaver, <<: *decoder}
    viterbi_decoder: {label: Viterbi Decoder, in: symbols:records, out: bits}

  4 Modulators:
    bpsk_modulator: {label: BPSK Modulator, in: 'chips:bytes, symbols:bytes', out: samples}
    l1_modulator:
      label: L1 Modulator
      in:
        - ca:bytes
        - lnav:bytes
        - p:bytes
        - {port: l1cd:bytes, hide: '${ not with_l1c }'}
        - {port: cnav2:bytes, hide: '${ not with_l1c }'}
        - {port: l1cp:bytes, hide: '${ not with_l1c }'}
        - {port: overlay:bytes, hide: '${ not with_l1c }'}
      out: samples
      arguments: {with_l1c: {label: With L1C, hide: none}}
    l2_modulator:
      label: L2 Modulator
      in: [chips:bytes, {port: lnav:bytes, hide: "${ mode == 'p-without-data' }"}]
      out: samples
      arguments:
        mode: {label: Mode, options: [p-with-data, p-without-data, ca], hide: none}
        sample_rate: {check: sample_rate >= (2e6 if mode == 'ca' else 4e6)}
    l2c_modulator: {label: L2C Modulator, in: 'cm:bytes, symbols:bytes, cl:bytes', out: samples}
    l5_modulator:
      label: L5 Modulator
      in: i5:bytes, symbols:bytes, nh10:bytes, q5:bytes, nh20:bytes
      out: samples
      arguments: *l5_rate
    boc_modulator:
      label: BOC Modulator
      in: chips:bytes, symbols:bytes
      out: samples
    tmboc_modulator:
      label: TMBOC Modulator
      in: chips:bytes, overlay:bytes
      out: samples
    cboc_modulator: {label: CBOC Modulator, <<: *data_and_pilot}
    sboc_modulator: {label: SBOC Modulator, <<: *data_and_pilot}
    qmboc_modulator: {label: QMBOC Modulator, <<: *data_and_pilot}
    e5a_modulator:
      label: E5a Modulator
      in: data:bytes, symbols:bytes, cs20:bytes, pilot:bytes, cs100:bytes
      out: samples
      arguments: *l5_rate
    e5b_modulator:
      label: E5b Modulator
      in: data:bytes, symbols:bytes, cs4:bytes, pilot:bytes, cs100:bytes
      out: samples
      arguments: *l5_rate
    e6_modulator:
      label: E6 Modulator
      in: data:bytes, symbols:bytes, pilot:bytes, cs100:bytes
      out: samples
    d1_modulator: {label: D1 Modulator, in: 'chips:bytes, symbols:bytes, nh20:bytes', out: samples}
    d2_modulator: {label: D2 Modulator, in: 'chips:bytes, symbols:bytes', out: samples}
    glonass_modulator:
      label: GLONASS Modulator
      in: chips:bytes, symbols:bytes
      out: samples
      arguments:
        channel: {label: Frequency channel, hide: none, check: -7 <= channel <= 6}
        sample_rate: {check: sample_rate >= 1e6}
    b2a_modulator:
      label: B2a Modulator
      in: data:bytes, symbols:bytes, data overlay:bytes, pilot:bytes, overlay:bytes
      out: samples
      arguments: *l5_rate

  5 Files and radios:
    sample_source:
      label: GNSS Sample Source
      out: samples
      arguments:
        path: {label: File, dtype: file_open, default: samples.cf32}
        conjugate: {label: Inverted spectrum}
        max_samples: {label: 'Samples (0: all)', check: max_samples >= 0}
        min_samples: {label: Fewest samples}
        band_hz: {label: 'Band (Hz, if there are several)', check: band_hz > 0}
    sample_sink:
      label: GNSS Sample Sink
      in: samples
      arguments:
        path: {label: File, default: samples.cf32}
        sample_rate:
          {label: Sample rate (for SigMF), default: '0', hide: part, check: sample_rate >= 0}
        center_hz: {label: 'Centre (Hz, for SigMF)'}
        start: {label: Start time (for SigMF)}
    snapshot_source:
      label: Snapshot Log Source
      out: samples
      arguments: {path: {label: File, dtype: file_open, default: log.json}}
    radio_source:
      label: GNSS Radio Source
      flags: [throttle]
      out: samples
      arguments:
        <<: [*any_rate, *tuned]
        device: {options: [rtl=0, 'rtl_tcp=127.0.0.1:1234', hackrf, bladerf, airspy, uhd]}
        gain_db: {label: Gain (dB; None is the preset)}
        bias_tee: {label: Power the antenna, hide: none}
    radio_sink:
      label: GNSS Radio Sink
      flags: [throttle]
      in: samples
      arguments:
        <<: [*any_rate, *tuned]
        device: {options: [hackrf, bladerf, uhd]}
        cabled_or_shielded: {label: It is cabled or shielded, hide: none, check: cabled_or_shielded}
        extra_gain_db: {label: Gain above the lowest (dB), hide: none, check: extra_gain_db >= 0}

  6 Acquisition and tracking:
    conditioner:
      label: GNSS Conditioner
      in: samples
      out:
        - {port: samples, dtype: "${ 'complex' if sample_type == 'cf32' else 'sc16' }"}
        - (events), (spectra)
      arguments: {sample_rate: {check: sample_rate >= 1e6}, center_hz: {label: 'Centre (Hz, 0: unknown)'}}
    acquisition:
      label: Acquisition
      in: samples, (events), (aiding), (handovers)
      out: (acquisitions), (handovers)
    tracking:
      label: Tracking
      in: samples, (handovers), (fixes)
      out:
        - {port: periods:records, multiplicity: "${ len(signal.split(',')) }"}
        - (measurements), (events), (aiding), (correlations), (loops), (predictions)
      arguments: {signal: {label: 'Signal, or several'}}
    loop_dump_sink: {label: Loop Dump Sink, in: loops, arguments: {path: {label: File}}}

  7 Sync and parsers:
    bit_sync: {label: Bit Sync, in: periods:records, out: symbols:records}
    overlay_wipeoff: {label: Overlay Wipeoff, in: periods:records, out: symbols:records}
    frame_sync: {label: Frame Sync, in: symbols:records, out: frames}
    preamble_sync: {label: Preamble Sync, in: bits, out: frames}
    message_parser: {label: Message Parser, <<: *parser}
    lnav_parser: {label: LNAV Parser, <<: *parser}
    cnav_parser: {label: CNAV Parser, <<: *parser}
    cnav2_parser: {label: CNAV-2 Parser, <<: *parser}
    navic_parser: {label: NavIC Parser, <<: *parser}

  8 Position and outputs:
    observables: {label: Observables, in: 'measurements, messages', out: observables}
    pvt_sink: {label: PVT Sink, in: 'observables, messages, (base)', out: '(fixes), (events), (predictions)'}
    record_sink:
      label: GNSS Record Sink
      in: records
      arguments:
        path: {label: 'File (-: console)'}
        style: {label: Style, options: [json, text], hide: none}
    nmea_sink: {label: NMEA Sink, in: records}
    chrony_sink: {label: Chrony Sink, in: records, arguments: {path: {label: Socket, dtype: string}}}
    monitor_sink:
      label: GNSS Status Page
      in: records, (observables), (correlations), (spectra)
      arguments: {address: {label: 'Port, or ADDRESS:PORT', dtype: string, hide: none}}
    gpx_sink: {label: GPX Sink, in: records}
    kml_sink: {label: KML Sink, in: records}
    rinex_nav_sink: {label: RINEX Navigation Sink, in: messages, arguments: {path: {label: File}}}
    rinex_obs_sink:
      label: RINEX Observation Sink
      in: observables, records
      arguments:
        marker: {label: Marker, check: len(marker) <= 60}
        antenna: {label: Antenna type, check: len(antenna) <= 20}
        antenna_height_m: {label: Antenna height (m)}
    rtcm_sink:
      label: RTCM Sink
      in: observables, records
      arguments:
        position:
          label: Base station (lat, lon, height)
          check: position is None or len(position) == 3 and abs(position[0]) <= 90

  9 Displays:
    dashboard: {label: GNSS Dashboard, in: 'records, (observables), (correlations), (spectra)'}
    sky_plot: {label: GNSS Sky Plot, in: records}
    cn0_bars: {label: GNSS C/N0 Bars, in: observables}
    position_plot: {label: GNSS Position Plot, in: records}
    status_table: {label: GNSS Status Table, in: 'observables, records'}
    iq_plot: {label: GNSS I/Q Plot, in: correlations, arguments: *shown_prn}
    correlation_plot: {label: GNSS Correlation Plot, in: correlations, arguments: *shown_prn}
    loop_plot: {label: GNSS Loop Plot, in: loops, arguments: *shown_prn}
    spectrum_plot: {label: GNSS Spectrum Plot, in: spectra}
    search_plot: {label: GNSS Search Plot, in: 'samples, (observables)'}
