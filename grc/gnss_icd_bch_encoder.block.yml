id: gnss_icd_bch_encoder
label: BCH Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

parameters:
- id: message
  label: Message
  dtype: string
  default: cnav2
  options: [cnav2, navic-l1, bcnav1]

inputs:
- label: bits
  domain: stream
  dtype: byte

outputs:
- label: bits
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.bch_encoder(message=${message})

documentation: >
  Encodes the TOI of "cnav2" or "navic-l1" frames.


  In: 883 bits a frame, one a byte. Out: 926, in which 52 symbols stand for the first 9 bits. Of
  "bcnav1" it encodes the PRN and SOH, and takes the LDPC encoder's 1742 bits to 1800.

file_format: 1
