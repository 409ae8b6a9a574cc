# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_glonass_modulator
label: GLONASS Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: glonass-l1
  options: [glonass-l1, glonass-l2]
- {id: channel, label: Frequency channel, dtype: int, hide: none, default: '0'}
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
asserts: ['${ -7 <= channel <= 6  # Frequency channel is out of range. }', '${ sample_rate >= 1e6  # The
    sample rate is too low for this block. A new flowgraph has samp_rate at 32k; set that variable to
    the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.glonass_modulator(\n    signal=${signal},\n    channel=${channel},\n    sample_rate=${sample_rate},\n\
    \    band_limited=${band_limited},\n)"
  callbacks: []
documentation: 'GLONASS L1 or L2 on one frequency "Frequency channel", in a band with channel 0 in its
  middle.


  In: chips at 511,000 a second and symbols at 100, one a byte. Out: complex samples of unit power before
  the band limit.'
file_format: 1
