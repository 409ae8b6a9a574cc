id: gnss_icd_e5a_modulator
label: E5a Modulator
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
- label: cs20
  domain: stream
  dtype: byte
- label: pilot
  domain: stream
  dtype: byte
- label: cs100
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
  make: gnss_icd.e5a_modulator(sample_rate=${sample_rate}, band_limited=${band_limited})

documentation: >
  Galileo E5a by itself, as a QPSK: I and Q at equal power, Q 90 degrees ahead.


  In: E5a-I chips, symbols at 50 a second, CS20, E5a-Q chips and CS100. Out: complex baseband of
  unit power before the band limit.

file_format: 1
