# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_ldpc_encoder
label: LDPC Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: cnav2
  options: [cnav2, navic-l1, bcnav1, bcnav2, bcnav3]
- id: part
  label: Part
  dtype: string
  hide: none
  default: frame
  options: [frame, subframe2, subframe3]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.ldpc_encoder(\n    message=${message},\n    part=${part},\n)"
  callbacks: []
documentation: 'Encodes subframes 2 and 3 of "cnav2" or "navic-l1". In and out: one bit a byte.


  As "Part", "frame" takes the BCH encoder''s 926 bits to 1800, "subframe2" takes 600 to 1200, and "subframe3"
  takes 274 to 548.


  Over GF(64) it takes a frame of "bcnav1" from 878 bits to 1742, for the BCH encoder, and one of "bcnav2"
  from 288 to 600 or of "bcnav3" from 498 to 1000, with its preamble.'
file_format: 1
