id: gnss_icd_page_encoder
label: Page Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

parameters:
- id: message
  label: Message
  dtype: string
  default: inav
  options: [inav, fnav, navic-l5]

inputs:
- label: bits
  domain: stream
  dtype: byte

outputs:
- label: symbols
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.page_encoder(message=${message})

documentation: >
  The rate 1/2, K = 7 code of each page of a "Message". Galileo's inverts G2.


  In: the bits of whole pages with their tails, one a byte. Out: two symbols for each, G1 first.

file_format: 1
