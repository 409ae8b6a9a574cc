# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_bch_decoder
label: BCH Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: cnav2
  options: [cnav2, navic-l1, bcnav1, d1, d2]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.bch_decoder(\n    message=${message},\n)"
  callbacks: []
documentation: 'Finds the most likely TOI of "cnav2" or "navic-l1" frames.


  In: PDUs of 1800 or 52 symbols, as floats or as bytes. Out: PDUs of the floats after the first 52, with
  "toi" in the metadata. It is nil if another count is nearly as likely, unless it follows on from the
  same track''s last frame.


  Of "bcnav1" it turns the first 72 symbols into the 14 bits of PRN and SOH, or zeros if unsure. Of "d1"
  and "d2" it checks 300 bits, and gives 224 with "valid" in the metadata.'
file_format: 1
