# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_l1_modulator
label: L1 Modulator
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
- id: with_l1c
  label: With L1C
  dtype: bool
  hide: none
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
inputs:
- {label: ca, domain: stream, dtype: byte, vlen: 1}
- {label: lnav, domain: stream, dtype: byte, vlen: 1}
- {label: p, domain: stream, dtype: byte, vlen: 1}
- {label: l1cd, domain: stream, dtype: byte, vlen: 1, hide: '${ not with_l1c }'}
- {label: cnav2, domain: stream, dtype: byte, vlen: 1, hide: '${ not with_l1c }'}
- {label: l1cp, domain: stream, dtype: byte, vlen: 1, hide: '${ not with_l1c }'}
- {label: overlay, domain: stream, dtype: byte, vlen: 1, hide: '${ not with_l1c }'}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.l1_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    \    with_l1c=${with_l1c},\n)"
  callbacks: []
documentation: 'The GPS L1 composite: P in phase, C/A 90 degrees behind and 3 dB stronger, L1C with P.


  In: C/A chips, LNAV bits and P chips; then, if "With L1C" is set, L1C''s data chips, symbols, pilot
  chips and overlay. Out: complex baseband of unit power before the band limit.'
file_format: 1
