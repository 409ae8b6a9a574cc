# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cnav2_parser
label: CNAV-2 Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.cnav2_parser()
  callbacks: []
documentation: The message parser, for the 874 bits and the "toi" of CNAV-2 from the LDPC decoder.
file_format: 1
