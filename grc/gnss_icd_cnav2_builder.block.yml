# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cnav2_builder
label: CNAV-2 Builder
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
inputs:
- {domain: message, id: fields, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.cnav2_builder()
  callbacks: []
documentation: 'Builds CNAV-2 frames. Fields that do not fit are reported, and nothing is sent for them.


  In, on ''fields'': dictionaries of "toi", "subframe2" and "subframe3", or a parser''s message records.
  Out, on ''frames'': PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.'
file_format: 1
