# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_b2a_modulator
label: B2a Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- id: band_limited
  label: Band-limited
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
inputs:
- {label: data, domain: stream, dtype: byte, vlen: 1}
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
- {label: data overlay, domain: stream, dtype: byte, vlen: 1}
- {label: pilot, domain: stream, dtype: byte, vlen: 1}
- {label: overlay, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 4e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.b2a_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'BeiDou B2a: data and pilot on BPSK(10) at equal power, the pilot 90 degrees ahead.


  In: data chips, symbols at 200 a second, their secondary code, pilot chips and theirs. Out: complex
  baseband of unit power before the band limit.'
file_format: 1
