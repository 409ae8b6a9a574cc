# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_preamble_sync
label: Preamble Sync
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l5
  options: [gps-l5, gps-l2c, sbas-l1]
inputs:
- {domain: message, id: bits, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.preamble_sync(\n    signal=${signal},\n)"
  callbacks: []
documentation: 'Finds the frames in each satellite''s decoded bits, by their preamble and their CRC.


  In, on ''bits'': the Viterbi decoder''s PDUs. Out: a PDU on ''frames'' for each frame, one bit a byte,
  in the polarity of the broadcast. In frame lock it also sends frames that fail.'
file_format: 1
