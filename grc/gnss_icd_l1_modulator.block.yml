id: gnss_icd_l1_modulator
label: L1 Modulator
category: '[GNSS ICD]/4 Modulators'
flags: [python]

parameters:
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
- id: with_l1c
  label: With L1C
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

inputs:
- label: ca
  domain: stream
  dtype: byte
- label: lnav
  domain: stream
  dtype: byte
- label: p
  domain: stream
  dtype: byte
- label: l1cd
  hide: ${ not with_l1c }
  domain: stream
  dtype: byte
- label: cnav2
  hide: ${ not with_l1c }
  domain: stream
  dtype: byte
- label: l1cp
  hide: ${ not with_l1c }
  domain: stream
  dtype: byte
- label: overlay
  hide: ${ not with_l1c }
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ sample_rate >= 2e6 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.l1_modulator(
        sample_rate=${sample_rate},
        band_limited=${band_limited},
        with_l1c=${with_l1c},
    )

documentation: >
  The GPS L1 composite: P in phase, C/A 90 degrees behind and 3 dB stronger, L1C with P.


  In: C/A chips, LNAV bits and P chips; then, if "With L1C" is set, L1C's data chips, symbols, pilot
  chips and overlay. Out: complex baseband of unit power before the band limit.

file_format: 1
