# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_conditioner
label: GNSS Conditioner
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- {id: center_hz, label: 'Centre (Hz, 0: unknown)', dtype: real, hide: part, default: '0'}
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
outputs:
- {domain: stream, dtype: '${ ''complex'' if sample_type == ''cf32'' else ''sc16'' }'}
- {domain: message, id: events, optional: true}
- {domain: message, id: spectra, optional: true}
asserts: ['${ sample_rate >= 1e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.conditioner(\n    sample_rate=${sample_rate},\n    sample_type=${sample_type},\n   \
    \ center_hz=${center_hz},\n)"
  callbacks: []
documentation: 'Takes DC, tones, sweeps, pulses and NaN out of a radio''s samples, and reports its faults.


  In: samples of "Sample type". Out: cf32 for cf32, and ci16 for either integer type. On ''events'': interference,
  clipping, gain_step, zeros, not_finite, overrun and dropped_samples. A gap that "rx_time" tags show
  is filled with zeros, up to 10 s, so that time runs on. An "rx_rate" tag that contradicts "Sample rate"
  is an error.


  On ''spectra'' it gives the input''s spectrum and histogram once a second, for the displays. "Centre"
  only labels their frequencies.'
file_format: 1
