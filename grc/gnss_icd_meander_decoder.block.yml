# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_meander_decoder
label: Meander Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.meander_decoder()
  callbacks: []
documentation: 'Removes the time mark, the meander and the relative code of GLONASS strings.


  In: frame sync''s PDUs of 200 symbols. Out: PDUs of 85 floats, positive for logic 0.'
file_format: 1
