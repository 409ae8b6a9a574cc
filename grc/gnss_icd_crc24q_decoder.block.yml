id: gnss_icd_crc24q_decoder
label: CRC-24Q Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

inputs:
- domain: message
  id: frames

outputs:
- domain: message
  id: frames

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.crc24q_decoder()

documentation: >
  Checks and removes a CRC-24Q.


  In: PDUs of bits, one a byte. Out: PDUs without the last 24, with "valid" in the metadata.

file_format: 1
