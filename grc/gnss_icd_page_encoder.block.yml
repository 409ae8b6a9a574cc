# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_page_encoder
label: Page Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: inav
  options: [inav, fnav, has, navic-l5]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.page_encoder(\n    message=${message},\n)"
  callbacks: []
documentation: 'The rate 1/2, K = 7 code of each page of a "Message". Galileo''s inverts G2.


  In: the bits of whole pages with their tails, one a byte. Out: two symbols for each, G1 first.'
file_format: 1
