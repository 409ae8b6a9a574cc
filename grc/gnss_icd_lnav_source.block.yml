# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_lnav_source
label: LNAV Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- {id: prn, label: PRN, dtype: int, hide: none, default: '1'}
- {id: start, label: Start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= prn <= 63 or 193 <= prn <= 202  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.lnav_source(\n    prn=${prn},\n    start=${start},\n    nav=${nav},\n)"
  callbacks: []
documentation: 'One satellite''s LNAV message from "Start time" on. Out: one byte a bit, 0 or 1, with
  parity.


  The orbits come from "Navigation file", or else from the built-in constellation.'
file_format: 1
