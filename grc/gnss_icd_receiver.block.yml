# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_receiver
label: GNSS Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]
parameters:
- id: signals
  label: Signals
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a, galileo-e5b,
    galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i, beidou-b2b,
    glonass-l1, glonass-l2, sbas-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1',
    all]
- {id: sample_rate, label: Sample rate (Hz), dtype: raw, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: raw, hide: part, default: '0'}
- {id: prns, label: 'PRNs (empty: all)', dtype: string, hide: part, default: ''}
- {id: date, label: 'Date (empty: today)', dtype: string, hide: part, default: ''}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- id: live
  label: Live input
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
- {id: state, label: State file, dtype: file_save, hide: part, default: ''}
- {id: position, label: 'Rough place (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: start, label: Rough start time (ISO 8601), dtype: string, hide: part, default: ''}
- id: ionosphere
  label: Ionosphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: troposphere
  label: Troposphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_pre_operational
  label: Allow pre-operational
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: mask_deg, label: Elevation mask (degrees), dtype: real, hide: part, default: '5'}
- id: solver
  label: Solver
  dtype: string
  hide: part
  default: kalman
  options: [kalman, static, least-squares]
- {id: base, label: Base, dtype: file_open, hide: part, default: ''}
- {id: base_position, label: 'Base position (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: products, label: Precise products, dtype: file_open, hide: part, default: ''}
- id: has
  label: HAS
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: osnma, label: OSNMA keys, dtype: file_open, hide: part, default: ''}
- id: authenticated_only
  label: Authenticated only
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: trusted_start, label: Trusted start time (ISO 8601), dtype: string, hide: part, default: ''}
- id: time_check
  label: Time check
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: interval_s, label: Interval (s), dtype: real, hide: part, default: '1'}
- id: epochs
  label: Epochs
  dtype: string
  hide: part
  default: aligned
  options: [aligned, samples]
  category: Loops
- id: tracking
  label: Tracking
  dtype: string
  hide: part
  default: auto
  options: [auto, scalar, vector]
  category: Loops
- {id: pll_bandwidth_hz, label: 'PLL bandwidth (Hz, 0: auto)', dtype: real, hide: part, default: '0',
  category: Loops}
- {id: fll_bandwidth_hz, label: 'FLL bandwidth (Hz, 0: auto)', dtype: real, hide: part, default: '0',
  category: Loops}
- {id: dll_bandwidth_hz, label: 'DLL bandwidth (Hz, 0: auto)', dtype: real, hide: part, default: '0',
  category: Loops}
- id: pll_order
  label: PLL order
  dtype: int
  hide: part
  default: '0'
  options: ['0', '2', '3']
  option_labels: [auto, '2', '3']
  category: Loops
- {id: spacing_chips, label: 'Spacing (chips, 0: auto)', dtype: real, hide: part, default: '0', category: Loops}
- id: discriminator
  label: DLL discriminator
  dtype: string
  hide: part
  default: early-late
  options: [early-late, double-delta]
  category: Loops
- {id: integration_s, label: 'Integration (s, 0: auto)', dtype: real, hide: part, default: '0', category: Loops}
- {id: max_doppler_hz, label: Largest Doppler (Hz), dtype: real, hide: part, default: '10000'}
- {id: coherent_s, label: 'Coherent time (s, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: sums, label: 'Number of sums (0: auto)', dtype: int, hide: part, default: '0', category: Search}
- {id: bin_hz, label: 'Bin width (Hz, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: false_alarm_rate, label: 'False-alarm rate (0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: max_ppm, label: Largest oscillator error (ppm), dtype: real, hide: part, default: '100'}
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }', multiplicity: '${
    len(sample_rate) if isinstance(sample_rate, (list, tuple)) else 1 }'}
- {domain: message, id: base, optional: true}
outputs:
- {domain: message, id: fixes, optional: true}
- {domain: message, id: records, optional: true}
- {domain: message, id: observables, optional: true}
- {domain: message, id: correlations, optional: true}
- {domain: message, id: loops, optional: true}
- {domain: message, id: spectra, optional: true}
asserts: ['${ min(sample_rate if isinstance(sample_rate, (list, tuple)) else [sample_rate]) >= 2e6  #
    The sample rate is too low for this block. A new flowgraph has samp_rate at 32k; set that variable
    to the rate of your samples, such as 4e6. }', '${ position is None or len(position) in (2, 3) and
    abs(position[0]) <= 90  # Rough place is out of range. }', '${ 0 <= mask_deg <= 90  # Elevation mask
    is out of range. }', '${ base_position is None or len(base_position) in (2, 3) and abs(base_position[0])
    <= 90  # Base position is out of range. }', '${ 0.01 <= interval_s <= 60  # Interval is out of range.
    }', '${ pll_bandwidth_hz == 0 or 0.1 <= pll_bandwidth_hz <= 250  # PLL bandwidth is out of range.
    }', '${ fll_bandwidth_hz == 0 or 0.01 <= fll_bandwidth_hz <= 100  # FLL bandwidth is out of range.
    }', '${ dll_bandwidth_hz == 0 or 0.001 <= dll_bandwidth_hz <= 10  # DLL bandwidth is out of range.
    }', '${ spacing_chips == 0 or 0.01 <= spacing_chips <= 1.5  # Spacing is out of range. }', '${ integration_s
    == 0 or 0.001 <= integration_s <= 0.1  # Integration is out of range. }', '${ 0 <= max_doppler_hz
    <= 200000  # Largest Doppler is out of range. }', '${ coherent_s == 0 or 0 <= coherent_s <= 1  # Coherent
    time is out of range. }', '${ sums == 0 or 1 <= sums <= 1000  # Number of sums is out of range. }',
  '${ bin_hz == 0 or 1 <= bin_hz <= 1000  # Bin width is out of range. }', '${ false_alarm_rate == 0 or
    1e-15 <= false_alarm_rate <= 0.5  # False-alarm rate is out of range. }', '${ 0 <= max_ppm <= 120  #
    Largest oscillator error is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.receiver(\n    signals=${signals},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    prns=${prns},\n    date=${date},\n    sample_type=${sample_type},\n    live=${live},\n    nav=${nav},\n\
    \    state=${state},\n    position=${position},\n    start=${start},\n    ionosphere=${ionosphere},\n\
    \    troposphere=${troposphere},\n    allow_unhealthy=${allow_unhealthy},\n    allow_pre_operational=${allow_pre_operational},\n\
    \    mask_deg=${mask_deg},\n    solver=${solver},\n    base=${base},\n    base_position=${base_position},\n\
    \    products=${products},\n    has=${has},\n    osnma=${osnma},\n    authenticated_only=${authenticated_only},\n\
    \    trusted_start=${trusted_start},\n    time_check=${time_check},\n    interval_s=${interval_s},\n\
    \    epochs=${epochs},\n    tracking=${tracking},\n    pll_bandwidth_hz=${pll_bandwidth_hz},\n   \
    \ fll_bandwidth_hz=${fll_bandwidth_hz},\n    dll_bandwidth_hz=${dll_bandwidth_hz},\n    pll_order=${pll_order},\n\
    \    spacing_chips=${spacing_chips},\n    discriminator=${discriminator},\n    integration_s=${integration_s},\n\
    \    max_doppler_hz=${max_doppler_hz},\n    coherent_s=${coherent_s},\n    sums=${sums},\n    bin_hz=${bin_hz},\n\
    \    false_alarm_rate=${false_alarm_rate},\n    max_ppm=${max_ppm},\n)"
  callbacks: ['set_allow_unhealthy(${allow_unhealthy})', 'set_mask_deg(${mask_deg})']
documentation: 'From samples to fixes: conditioner, acquisition, tracking, decoders, observables and PVT.


  In: samples of "Sample type", of which "ci16" and "ci8" are the faster. With a list of sample rates
  there is one input for each band, in the order in which "Signals" names them, and all must begin at
  one instant. Out: ''fixes'', ''observables'', ''correlations'', ''loops'', ''spectra'', and on ''records''
  all that ''receive --json'' prints, in order of time.


  "Signals" may be "all": every signal that the bands hold. The fixes narrow the search for the satellites
  that are still missing.


  Set "Live input" for a source that loses samples if it has to wait. The radio source says so itself.


  For RTK, set "Base", or connect the port of that name as on the PVT sink.


  For a warm start give "Navigation file", "Rough place" and "Rough start time"; or else "State file",
  which is read if it exists and saved as the run goes on.


  Navigation file: RINEX, RTCM 3 or a receiver''s log: orbits to use until the satellites have sent their
  own.

  State file: for a warm start: read if it exists, and then saved.

  Rough place: roughly, to search only what is in view.

  Rough start time: the first sample''s time, roughly, or now; for the same.

  Ionosphere: correct the delay in the ionosphere.

  Troposphere: correct the delay in the troposphere.

  Allow unhealthy: use unhealthy and marginal satellites.

  Allow pre-operational: use real GPS L5, which is flagged as such, but no faulty satellite.

  Elevation mask: leave out the satellites below this elevation.

  Solver: a robust filter, that filter for an antenna at rest, or each epoch by itself.

  Base: for RTK: a base''s observations or RTCM 3 in a file, or at tcp://HOST:PORT or ntrip://HOST:PORT/MOUNT.

  Base position: of the base''s antenna, if not the one that it gives.

  Precise products: for PPP: SP3 orbits, RINEX clocks, SINEX biases or ANTEX.

  HAS: PPP with Galileo''s corrections in the input; a receiver of E6 needs no flag.

  OSNMA keys: authenticate Galileo''s E1 with this Merkle tree or public key, in the service''s XML.

  Authenticated only: use no orbit, clock or model that OSNMA has not proved.

  Trusted start time: the first sample''s time by a clock that is good to a minute, to detect a replay.

  Time check: take a signal that is behind that clock or the host''s for a replay.

  Interval: between measurements and fixes.

  Epochs: on whole intervals of GPS time and UTC once there is a fix, or on those of the input.

  Tracking: auto is vector, unless the PLL''s bandwidth or order is set.

  PLL bandwidth: the PLL''s noise bandwidth.

  FLL bandwidth: the noise bandwidth of the FLL, which runs until phase lock.

  DLL bandwidth: the DLL''s noise bandwidth.

  PLL order: the order of the PLL.

  Spacing: from the early to the late correlator.

  DLL discriminator: the DLL''s discriminator; double-delta resists multipath.

  Integration: the coherent time once symbols are in step.

  Largest Doppler: search this far on both sides of the carrier.

  Coherent time: the length of each correlation.

  Number of sums: how many correlations are added in power.

  Bin width: the widest that the Doppler bins may be.

  False-alarm rate: for each search of one PRN; auto is 1e-5.

  Largest oscillator error: if too little is found, allow for this error of the oscillator.'
file_format: 1
