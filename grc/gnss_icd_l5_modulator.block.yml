# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_l5_modulator
label: L5 Modulator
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
- {label: i5, domain: stream, dtype: byte, vlen: 1}
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
- {label: nh10, domain: stream, dtype: byte, vlen: 1}
- {label: q5, domain: stream, dtype: byte, vlen: 1}
- {label: nh20, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 4e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.l5_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n)"
  callbacks: []
documentation: 'GPS L5: I5 and Q5 at equal power, Q5 90 degrees behind.


  In: I5 chips, symbols at 100 a second, NH10, Q5 chips and NH20. Out: complex baseband of unit power
  before the band limit.'
file_format: 1
