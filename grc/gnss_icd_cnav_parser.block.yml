# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cnav_parser
label: CNAV Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.cnav_parser()
  callbacks: []
documentation: The message parser, for the 276 bits of CNAV from the CRC decoder.
file_format: 1
