# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_ldpc_decoder
label: LDPC Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: cnav2
  options: [cnav2, navic-l1, bcnav1, bcnav2, bcnav3]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.ldpc_decoder(\n    message=${message},\n)"
  callbacks: []
documentation: 'Decodes subframes 2 and 3 of "cnav2" or "navic-l1" by layered belief propagation.


  In: PDUs of 1748, 1200 or 548 symbols, as floats at any scale or as bytes. Out: PDUs of half as many
  bits, with "valid" in the metadata. Where no codeword is found, the bits are as received. A subframe
  2 that fails is tried again together with the same track''s earlier ones.


  Over GF(64) it takes the BCH decoder''s PDUs of "bcnav1", and frame sync''s of the other two.'
file_format: 1
