# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_lnav_builder
label: LNAV Builder
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- id: with_parity
  label: With parity
  dtype: bool
  hide: none
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
inputs:
- {domain: message, id: fields, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.lnav_builder(\n    with_parity=${with_parity},\n)"
  callbacks: []
documentation: 'Builds LNAV subframes. Fields that do not fit are reported, and nothing is sent for them.


  In, on ''fields'': dictionaries of fields, or a parser''s message records. Out, on ''frames'': PDUs
  of 300 bits one a byte, or of 240 with "With parity" off.'
file_format: 1
