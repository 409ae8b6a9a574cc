# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_navic_source
label: NavIC Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- {id: prn, label: PRN, dtype: int, hide: none, default: '1'}
- {id: start, label: Start time (ISO 8601), dtype: string, hide: part, default: ''}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= prn <= 7  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.navic_source(\n    prn=${prn},\n    start=${start},\n)"
  callbacks: []
documentation: 'The L1 frames of one satellite of the built-in NavIC, from the one that holds "Start time"
  on.


  Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder.'
file_format: 1
