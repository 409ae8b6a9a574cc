# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_has_encoder
label: HAS Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- {id: count, label: Pages for each message, dtype: int, hide: none, default: '32'}
inputs:
- {domain: message, id: messages, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
asserts: ['${ 1 <= count <= 224  # Pages for each message is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.has_encoder(\n    count=${count},\n)"
  callbacks: []
documentation: 'The Reed-Solomon code of Galileo''s High Accuracy Service, from a message to its pages.


  In: PDUs of a message''s octets, 53 to a page. Out: for each, "Pages for each message" PDUs of a C/NAV
  page''s 492 bits, one a byte. The message''s own pages come first, and any as many give it back.'
file_format: 1
