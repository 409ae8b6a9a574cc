# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_bch_encoder
label: BCH Encoder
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
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.bch_encoder(\n    message=${message},\n)"
  callbacks: []
documentation: 'Encodes the TOI of "cnav2" or "navic-l1" frames.


  In: 883 bits a frame, one a byte. Out: 926, in which 52 symbols stand for the first 9 bits. Of "bcnav1"
  it encodes the PRN and SOH, and takes the LDPC encoder''s 1742 bits to 1800. Of "d1" and "d2" it takes
  224 bits to 300, as ''message_source'' has done already.'
file_format: 1
