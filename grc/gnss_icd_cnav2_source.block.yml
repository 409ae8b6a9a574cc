# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cnav2_source
label: CNAV-2 Source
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
  make: "gnss_icd.cnav2_source(\n    prn=${prn},\n    start=${start},\n    nav=${nav},\n)"
  callbacks: []
documentation: 'One satellite''s CNAV-2 frames, from the one that holds "Start time" on.


  Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder. The orbits come from "Navigation
  file", or else from the built-in constellation.'
file_format: 1
