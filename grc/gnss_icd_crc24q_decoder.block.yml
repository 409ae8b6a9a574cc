# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_crc24q_decoder
label: CRC-24Q Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.crc24q_decoder()
  callbacks: []
documentation: 'Checks and removes a CRC-24Q.


  In: PDUs of bits, one a byte. Out: PDUs without the last 24, with "valid" in the metadata.'
file_format: 1
