# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_d1_modulator
label: D1 Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: beidou-b1i
  options: [beidou-b1i, beidou-b2i, beidou-b3i]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- id: band_limited
  label: Band-limited
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
inputs:
- {label: chips, domain: stream, dtype: byte, vlen: 1}
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
- {label: nh20, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.d1_modulator(\n    signal=${signal},\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'BeiDou B1I, B2I or B3I, as the satellites that are not geostationary send it.


  In: chips, D1''s symbols at 50 a second, and the Neuman-Hofman code. Out: complex baseband of unit power
  before the band limit.'
file_format: 1
