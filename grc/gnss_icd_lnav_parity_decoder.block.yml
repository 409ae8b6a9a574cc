id: gnss_icd_lnav_parity_decoder
label: LNAV Parity Decoder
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
  make: gnss_icd.lnav_parity_decoder()

documentation: >
  Checks and removes the parity of LNAV words.


  In: PDUs of 300 bits of either polarity. Out: PDUs of 240 bits, with "valid" in the metadata, and
  if it is false "failed_words": the most in a row.

file_format: 1
