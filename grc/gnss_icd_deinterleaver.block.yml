# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_deinterleaver
label: Deinterleaver
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: cnav2
  options: [cnav2, inav, fnav, has, navic-l1, navic-l5, bcnav1, d1, d2]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.deinterleaver(\n    message=${message},\n)"
  callbacks: []
documentation: 'Puts the symbols of each frame back in order, and drops a page''s sync pattern.


  In: frame sync''s PDUs of floats, positive for logic 0, or of bytes, 0 or 1. Out: PDUs of floats.'
file_format: 1
