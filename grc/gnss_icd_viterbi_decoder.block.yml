id: gnss_icd_viterbi_decoder
label: Viterbi Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

inputs:
- label: symbols
  domain: stream
  dtype: float

outputs:
- label: bits
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.viterbi_decoder()

documentation: |
  Decodes the rate 1/2, K = 7 code of L5, and finds which symbols make a pair.

  In: soft symbols, positive for logic 0, at any scale. Out: bits, one a byte. The code cannot tell
  a stream from its inverse, so the polarity is taken from the CNAV messages in it, if any. The
  output begins with the first message or after 600 bits, and then trails by 63 bits.

file_format: 1
