id: gnss_icd_lnav_parser
label: LNAV Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]

parameters:
- id: date
  label: 'Date (empty: today)'
  dtype: string
  default: ''
  hide: part

inputs:
- domain: message
  id: frames

outputs:
- domain: message
  id: messages

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.lnav_parser(date=${date})

documentation: >
  Checks the parity of LNAV subframes and reads their fields.


  In, on 'frames': PDUs with a "prn" and 300 bits one a byte, or the parity decoder's 240. Out, on
  'messages': a message record for each, and an ephemeris record for each new data set. "Date" is
  roughly when the signal was sent, which the 10-bit week needs.

file_format: 1
