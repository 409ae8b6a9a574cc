# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_tracking
label: Tracking
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]
parameters:
- id: signal
  label: Signal, or several
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1']
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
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
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
- {domain: message, id: handovers, optional: true}
- {domain: message, id: fixes, optional: true}
outputs:
- {label: periods, domain: stream, dtype: byte, vlen: 64, multiplicity: '${ len(signal.split('','')) }'}
- {domain: message, id: measurements, optional: true}
- {domain: message, id: events, optional: true}
- {domain: message, id: aiding, optional: true}
- {domain: message, id: correlations, optional: true}
- {domain: message, id: loops, optional: true}
- {domain: message, id: predictions, optional: true}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }', '${ 0.01 <= interval_s <=
    60  # Interval is out of range. }', '${ pll_bandwidth_hz == 0 or 0.1 <= pll_bandwidth_hz <= 250  #
    PLL bandwidth is out of range. }', '${ fll_bandwidth_hz == 0 or 0.01 <= fll_bandwidth_hz <= 100  #
    FLL bandwidth is out of range. }', '${ dll_bandwidth_hz == 0 or 0.001 <= dll_bandwidth_hz <= 10  #
    DLL bandwidth is out of range. }', '${ spacing_chips == 0 or 0.01 <= spacing_chips <= 1.5  # Spacing
    is out of range. }', '${ integration_s == 0 or 0.001 <= integration_s <= 0.1  # Integration is out
    of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.tracking(\n    signal=${signal},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    sample_type=${sample_type},\n    interval_s=${interval_s},\n    epochs=${epochs},\n    tracking=${tracking},\n\
    \    pll_bandwidth_hz=${pll_bandwidth_hz},\n    fll_bandwidth_hz=${fll_bandwidth_hz},\n    dll_bandwidth_hz=${dll_bandwidth_hz},\n\
    \    pll_order=${pll_order},\n    spacing_chips=${spacing_chips},\n    discriminator=${discriminator},\n\
    \    integration_s=${integration_s},\n)"
  callbacks: []
documentation: 'Tracks every satellite that acquisition hands over, together or each with its own loops.


  "Signal" may list several of one band. They then share one pass over the samples, which several threads
  make if the load calls for it.


  In: samples of "Sample type", and the ''handovers'' of each acquisition block that reads the same samples.
  Out: a stream for each signal, with a record for each code period of each satellite; ''measurements''
  of all of them every "Interval", and lock ''events''. The port ''aiding'' is for the acquisition of
  the same satellites'' other signals, ''correlations'' is for the displays, and ''loops'' has each channel''s
  correlations, discriminators, NCOs and bandwidths. Nothing is computed for a port that is not connected.


  Vector tracking follows the oscillator with all satellites together. Given the PVT sink''s ''fixes'',
  it shares the antenna''s motion too. What is "auto" or 0 follows the C/N0 or the signal.


  The PVT sink''s ''predictions'' may come in on ''fixes'' too. They go on to acquisition''s ''events''.


  If code and carrier show an inverted spectrum, it says so and corrects the ''measurements''. If it falls
  behind the radio source, it gives up the least useful channels and says so. It looks for a second peak
  of each satellite, and adds what it finds to the ''measurements''.


  Interval: between measurements and fixes.

  Epochs: on whole intervals of GPS time and UTC once there is a fix, or on those of the input.

  Tracking: auto is vector, unless the PLL''s bandwidth or order is set.

  PLL bandwidth: the PLL''s noise bandwidth.

  FLL bandwidth: the noise bandwidth of the FLL, which runs until phase lock.

  DLL bandwidth: the DLL''s noise bandwidth.

  PLL order: the order of the PLL.

  Spacing: from the early to the late correlator.

  DLL discriminator: the DLL''s discriminator; double-delta resists multipath.

  Integration: the coherent time once symbols are in step.'
file_format: 1
