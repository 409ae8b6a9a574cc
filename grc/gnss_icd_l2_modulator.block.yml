id: gnss_icd_l2_modulator
label: L2 Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: string
  default: p-with-data
  options: [p-with-data, p-without-data, ca]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: samp_rate
- id: band_limited
  label: Band-limited
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: chips
  domain: stream
  dtype: byte
- label: lnav
  hide: ${ mode == 'p-without-data' }
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ sample_rate >= (2e6 if mode == 'ca' else 10e6) }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.l2_modulator(
        mode=${mode},
        sample_rate=${sample_rate},
        band_limited=${band_limited},
    )

documentation: >
  GPS L2, whose "Mode" is "p-with-data", "p-without-data" or "ca".


  In: the mode's chips, and LNAV bits unless it is without data. Out: complex baseband of unit power
  before the band limit.

file_format: 1
