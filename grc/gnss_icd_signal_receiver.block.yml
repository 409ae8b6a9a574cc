# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_signal_receiver
label: Signal Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- {id: prns, label: 'PRNs (empty: all)', dtype: string, hide: part, default: ''}
- {id: date, label: 'Date (empty: today)', dtype: string, hide: part, default: ''}
- id: live
  label: Live input
  dtype: bool
  hide: part
  default: 'False'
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
- {domain: stream, dtype: complex}
- {domain: message, id: aiding, optional: true}
- {domain: message, id: fixes, optional: true}
outputs:
- {domain: message, id: measurements, optional: true}
- {domain: message, id: messages, optional: true}
- {domain: message, id: records, optional: true}
- {domain: message, id: handovers, optional: true}
- {domain: message, id: loops, optional: true}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }', '${ 0.01 <= interval_s <=
    60  # Interval is out of range. }', '${ pll_bandwidth_hz == 0 or 0.1 <= pll_bandwidth_hz <= 250  #
    PLL bandwidth is out of range. }', '${ fll_bandwidth_hz == 0 or 0.01 <= fll_bandwidth_hz <= 100  #
    FLL bandwidth is out of range. }', '${ dll_bandwidth_hz == 0 or 0.001 <= dll_bandwidth_hz <= 10  #
    DLL bandwidth is out of range. }', '${ spacing_chips == 0 or 0.01 <= spacing_chips <= 1.5  # Spacing
    is out of range. }', '${ integration_s == 0 or 0.001 <= integration_s <= 0.1  # Integration is out
    of range. }', '${ 0 <= max_doppler_hz <= 200000  # Largest Doppler is out of range. }', '${ coherent_s
    == 0 or 0 <= coherent_s <= 1  # Coherent time is out of range. }', '${ sums == 0 or 1 <= sums <= 1000  #
    Number of sums is out of range. }', '${ bin_hz == 0 or 1 <= bin_hz <= 1000  # Bin width is out of
    range. }', '${ false_alarm_rate == 0 or 1e-15 <= false_alarm_rate <= 0.5  # False-alarm rate is out
    of range. }', '${ 0 <= max_ppm <= 120  # Largest oscillator error is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.signal_receiver(\n    signal=${signal},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    prns=${prns},\n    date=${date},\n    live=${live},\n    interval_s=${interval_s},\n    epochs=${epochs},\n\
    \    tracking=${tracking},\n    pll_bandwidth_hz=${pll_bandwidth_hz},\n    fll_bandwidth_hz=${fll_bandwidth_hz},\n\
    \    dll_bandwidth_hz=${dll_bandwidth_hz},\n    pll_order=${pll_order},\n    spacing_chips=${spacing_chips},\n\
    \    discriminator=${discriminator},\n    integration_s=${integration_s},\n    max_doppler_hz=${max_doppler_hz},\n\
    \    coherent_s=${coherent_s},\n    sums=${sums},\n    bin_hz=${bin_hz},\n    false_alarm_rate=${false_alarm_rate},\n\
    \    max_ppm=${max_ppm},\n)"
  callbacks: []
documentation: 'Acquisition, tracking, sync, decoders and parser of one signal.


  In: complex samples, and on ''aiding'' another signal receiver''s ''handovers'', which spare this one
  its search. Out: ''measurements'' and ''messages'' for the observables block and the PVT sink, and on
  ''records'' the acquisitions, events and messages in order of time. With "Live input", the input does
  not wait for a search.


  With the PVT sink''s ''fixes'', vector tracking shares the antenna''s motion.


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
