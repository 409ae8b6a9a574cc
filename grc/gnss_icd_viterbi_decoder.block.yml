# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_viterbi_decoder
label: Viterbi Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l5
  options: [gps-l5, gps-l2c, sbas-l1]
inputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 64}
outputs:
- {domain: message, id: bits, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.viterbi_decoder(\n    signal=${signal},\n)"
  callbacks: []
documentation: 'Decodes the rate 1/2, K = 7 code of CNAV or SBAS, for all satellites.


  In: the stream records of bit sync or of overlay wipe-off. Out, on ''bits'': PDUs of each satellite''s
  bits, for preamble sync. Both ways of pairing the symbols are decoded and sent.'
file_format: 1
