id: gnss_icd_cnav2_parser
label: CNAV-2 Parser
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
  make: gnss_icd.cnav2_parser()

documentation: >
  Checks the CRCs of CNAV-2 frames and reads their fields.


  In, on 'frames': PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the builder's
  883. Out, on 'messages': a message record for each, and an ephemeris record for each new set.

file_format: 1
