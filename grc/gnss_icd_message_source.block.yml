# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_message_source
label: Message Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: galileo-e1
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1]
- {id: prn, label: PRN, dtype: int, hide: none, default: '1'}
- {id: start, label: Start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= prn <= 210  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.message_source(\n    signal=${signal},\n    prn=${prn},\n    start=${start},\n    nav=${nav},\n\
    )"
  callbacks: []
documentation: 'The message that one satellite sends on a "Signal", from the frame that holds "Start time"
  on.


  Out: the bits of whole frames with their checks, one a byte, before any convolutional, BCH or LDPC code.
  The orbits come from "Navigation file", or else from the built-in constellation.'
file_format: 1
