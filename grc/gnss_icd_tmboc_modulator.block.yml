# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_tmboc_modulator
label: TMBOC Modulator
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
- {label: chips, domain: stream, dtype: byte, vlen: 1}
- {label: overlay, domain: stream, dtype: byte, vlen: 1}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.tmboc_modulator(\n    sample_rate=${sample_rate},\n    band_limited=${band_limited},\n\
    )"
  callbacks: []
documentation: 'TMBOC(6,1,4/33), the pilot of GPS L1C. Below 14 Msps the band limit takes BOC(6,1) out.


  In: chips from the start of the code, and the overlay. Out: complex baseband with three quarters of
  unit power.'
file_format: 1
