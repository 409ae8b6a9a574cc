id: gnss_icd_sboc_modulator
label: SBOC Modulator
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

inputs:
- label: data
  domain: stream
  dtype: byte
- label: symbols
  domain: stream
  dtype: byte
- label: pilot
  domain: stream
  dtype: byte
- label: overlay
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ sample_rate >= 4e6 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.sboc_modulator(sample_rate=${sample_rate}, band_limited=${band_limited})

documentation: >
  NavIC L1: the pilot in phase and the data in quadrature, with a constant envelope.


  In: data chips, symbols at 100 a second, pilot chips and the overlay. Out: complex baseband of
  unit power before the band limit.

file_format: 1
