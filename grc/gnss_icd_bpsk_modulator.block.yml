# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_bpsk_modulator
label: BPSK Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1p, gps-l2p, gps-l2ca, qzss-l1cb, navic-l5, beidou-b2b, glonass-l1, glonass-l2,
    sbas-l1]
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
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.bpsk_modulator(\n    signal=${signal},\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'Spreads symbols with the code of a signal without a pilot, and samples them at any rate.


  In: chips and symbols, one byte each, 0 or 1. Out: complex baseband with logic 0 as +1. With "Band-limited"
  off, the chips are rectangles, whose spectrum aliases.'
file_format: 1
