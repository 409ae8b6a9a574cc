# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_has_decoder
label: HAS Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.has_decoder()
  callbacks: []
documentation: 'Gives a message of Galileo''s High Accuracy Service from enough pages of any satellites.


  In: the page decoder''s PDUs. Out: a PDU of each message''s octets, with the keys of the page that completed
  it.'
file_format: 1
