# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_navic_builder
label: NavIC Builder
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
inputs:
- {domain: message, id: fields, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.navic_builder()
  callbacks: []
documentation: 'Builds NavIC L1 frames. Fields that do not fit are reported, and give no frame.


  In, on ''fields'': dictionaries of "toi", "subframe2" and "subframe3", or a parser''s message records.
  Out, on ''frames'': PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.'
file_format: 1
