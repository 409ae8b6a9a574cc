# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_navic_parser
label: NavIC Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.navic_parser()
  callbacks: []
documentation: The message parser, for the 874 bits and the "toi" of NavIC L1 from the LDPC decoder.
file_format: 1
