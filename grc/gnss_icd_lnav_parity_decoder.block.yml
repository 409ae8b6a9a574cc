# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_lnav_parity_decoder
label: LNAV Parity Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.lnav_parity_decoder()
  callbacks: []
documentation: 'Checks and removes the parity of LNAV words.


  In: PDUs of 300 bits of either polarity. Out: PDUs of 240 bits. Their metadata have "valid", and as
  "failed_words" the most words in a row that failed.'
file_format: 1
