id: gnss_icd_viterbi_decoder
label: Viterbi Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

parameters:
- id: signal
  label: 'Signal (empty: a stream of floats)'
  dtype: string
  default: ''
  options: ['', gps-l5, gps-l2c, sbas-l1]

inputs:
- label: symbols
  domain: stream
  dtype: ${ 'byte' if signal else 'float' }
  vlen: ${ 64 if signal else 1 }

outputs:
- label: bits
  domain: stream
  dtype: byte
  hide: ${ bool(signal) }
- domain: message
  id: bits
  hide: ${ not signal }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.viterbi_decoder(signal=${signal})

documentation: >
  Decodes the rate 1/2, K = 7 code of L5, for one stream of symbols or for all satellites.


  With a "Signal", in: the stream records of overlay wipe-off. Out, on 'bits': PDUs of each
  satellite's bits, for preamble sync. Both ways of pairing the symbols are decoded and sent.


  Without one, in: soft symbols, positive for logic 0, at any scale. Out: bits, one a byte, of the
  pairing that fits. The code cannot tell a stream from its inverse, so the polarity is taken from
  the CNAV messages in it, if any. The output begins with the first message or after 600 bits, and
  then trails by 63 bits.

file_format: 1
