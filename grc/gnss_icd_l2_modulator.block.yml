# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_l2_modulator
label: L2 Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]
parameters:
- id: mode
  label: Mode
  dtype: string
  hide: none
  default: p-with-data
  options: [p-with-data, p-without-data, ca]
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
- {label: lnav, domain: stream, dtype: byte, vlen: 1, hide: '${ mode == ''p-without-data'' }'}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= (2e6 if mode == ''ca'' else 4e6)  # The sample rate is too low for this block.
    A new flowgraph has samp_rate at 32k; set that variable to the rate of your samples, such as 4e6.
    }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.l2_modulator(\n    mode=${mode},\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'GPS L2, whose "Mode" is "p-with-data", "p-without-data" or "ca".


  In: the mode''s chips, and LNAV bits unless it is without data. Out: complex baseband of unit power
  before the band limit.'
file_format: 1
