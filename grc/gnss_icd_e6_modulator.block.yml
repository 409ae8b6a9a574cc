# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_e6_modulator
label: E6 Modulator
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
- {label: pilot, domain: stream, dtype: byte, vlen: 1}
- {label: cs100, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.e6_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n)"
  callbacks: []
documentation: 'Galileo E6: E6-B minus E6-C, both BPSK(5) and at equal power.


  In: E6-B chips, symbols at 1000 a second, E6-C chips and CS100. Out: complex baseband of unit power
  before the band limit.'
file_format: 1
