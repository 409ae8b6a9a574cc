id: gnss_icd_b2a_modulator
label: B2a Modulator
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
- label: data overlay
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
- ${ sample_rate >= 10e6 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.b2a_modulator(sample_rate=${sample_rate}, band_limited=${band_limited})

documentation: >
  BeiDou B2a: data and pilot on BPSK(10) at equal power, the pilot 90 degrees ahead.


  In: data chips, symbols at 200 a second, their secondary code, pilot chips and theirs. Out:
  complex baseband of unit power before the band limit.

file_format: 1
