# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cboc_modulator
label: CBOC Modulator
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
- {label: overlay, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.cboc_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'Galileo E1: CBOC(6,1,1/11), E1-B minus E1-C. BOC(6,1) is in phase on B and opposed on
  C.


  In: E1-B chips, symbols at 250 a second, E1-C chips and the secondary code. Out: complex baseband of
  unit power before the band limit, which below 14 Msps takes BOC(6,1) out.'
file_format: 1
