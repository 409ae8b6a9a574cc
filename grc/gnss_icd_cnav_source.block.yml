# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cnav_source
label: CNAV Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- {id: prn, label: PRN, dtype: int, hide: none, default: '1'}
- {id: start, label: Start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
- id: issue
  label: Issue
  dtype: string
  hide: part
  default: J
  options: [J, '2003']
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= prn <= 63 or 193 <= prn <= 202  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.cnav_source(\n    prn=${prn},\n    start=${start},\n    nav=${nav},\n    issue=${issue},\n\
    )"
  callbacks: []
documentation: 'One satellite''s CNAV message from "Start time" on. Out: one byte a bit, 0 or 1, with
  the CRC.


  The orbits come from "Navigation file", or else from the built-in constellation. With "Issue" set to
  "2003", it sends that year''s types 1-5, without the orbit and the clock, whose places are unknown.'
file_format: 1
