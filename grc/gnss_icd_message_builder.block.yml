# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_message_builder
label: Message Builder
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: inav
  options: [lnav, cnav, cnav2, inav, fnav, has, navic-l1, navic-l5, bcnav1, bcnav2, bcnav3, d1, d2, glonass,
    sbas]
inputs:
- {domain: message, id: fields, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.message_builder(\n    message=${message},\n)"
  callbacks: []
documentation: 'Builds frames of any message. Fields that do not fit are reported, and nothing is sent.


  In, on ''fields'': dictionaries of fields, or a parser''s message records. Out, on ''frames'': PDUs
  of whole frames as ''decode'' reads them, one bit a byte.'
file_format: 1
