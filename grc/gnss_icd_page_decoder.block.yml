# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_page_decoder
label: Page Decoder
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
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.page_decoder(\n    message=${message},\n)"
  callbacks: []
documentation: 'A soft Viterbi decoder for each page of a "Message", which knows that its tail is zeros.


  In: the deinterleaver''s PDUs. Out: PDUs of the page''s bits with their tails, one a byte.'
file_format: 1
