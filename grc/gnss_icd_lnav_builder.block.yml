id: gnss_icd_lnav_builder
label: LNAV Builder
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]

parameters:
- id: with_parity
  label: With parity
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

inputs:
- domain: message
  id: fields

outputs:
- domain: message
  id: frames

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.lnav_builder(with_parity=${with_parity})

documentation: >
  Builds LNAV subframes. Fields that do not fit are reported, and nothing is sent for them.


  In, on 'fields': dictionaries of fields, or a parser's message records. Out, on 'frames': PDUs of
  300 bits one a byte, or of 240 with "With parity" off.

file_format: 1
