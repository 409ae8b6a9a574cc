# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_lnav_parser
label: LNAV Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- {id: date, label: 'Date (empty: today)', dtype: string, hide: part, default: ''}
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.lnav_parser(\n    date=${date},\n)"
  callbacks: []
documentation: 'The message parser, for the 240 bits of the LNAV parity decoder.


  "Date" is roughly when the signal was sent, which the 10-bit week needs.'
file_format: 1
