id: gnss_icd_message_source
label: Message Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: galileo-e1
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a, sbas-l1]
- id: prn
  label: PRN
  dtype: int
  default: '1'
- id: start
  label: Start time (ISO 8601)
  dtype: string
  default: ''
  hide: part
- id: nav
  label: Navigation file
  dtype: file_open
  default: ''
  hide: part

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ 1 <= prn <= 210 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.message_source(signal=${signal}, prn=${prn}, start=${start}, nav=${nav})

documentation: >
  The message that one satellite sends on a "Signal", from the frame that holds "Start time" on.


  Out: the bits of whole frames with their checks, one a byte, before any convolutional, BCH or LDPC
  code. The orbits come from "Navigation file", or else from the built-in constellation.

file_format: 1
