id: gnss_icd_cnav_parser
label: CNAV Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]

inputs:
- domain: message
  id: frames

outputs:
- domain: message
  id: messages

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.cnav_parser()

documentation: >
  Checks the CRC of CNAV messages and reads their fields.


  In, on 'frames': PDUs with a "prn" and 300 bits one a byte, or the CRC decoder's 276. Out, on
  'messages': a message record for each, and an ephemeris record for each new data set.

file_format: 1
