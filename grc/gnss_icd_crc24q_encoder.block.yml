# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_crc24q_encoder
label: CRC-24Q Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- {id: length, label: Bits before the CRC, dtype: int, hide: none, default: '276'}
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= length <= 8192  # Bits before the CRC is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.crc24q_encoder(\n    length=${length},\n)"
  callbacks: []
documentation: 'Appends a CRC-24Q to each message, whose size is "Bits before the CRC".


  In and out: bits, one a byte.'
file_format: 1
