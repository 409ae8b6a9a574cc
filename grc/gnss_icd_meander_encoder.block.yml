# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_meander_encoder
label: Meander Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.meander_encoder()
  callbacks: []
documentation: 'Puts each GLONASS string into relative code, adds the meander and appends the time mark.


  In: 85 bits a string, one a byte. Out: 200 symbols.'
file_format: 1
