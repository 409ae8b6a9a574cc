# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_hamming_encoder
label: Hamming Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.hamming_encoder()
  callbacks: []
documentation: 'Appends the 8 check bits to each 77 of a GLONASS string. In and out: one bit a byte.'
file_format: 1
