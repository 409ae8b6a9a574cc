# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_convolutional_encoder
label: Convolutional Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.convolutional_encoder()
  callbacks: []
documentation: 'The rate 1/2, K = 7 code of L5, from a state of zeros.


  In: bits, one a byte. Out: two symbols for each, G1 first.'
file_format: 1
