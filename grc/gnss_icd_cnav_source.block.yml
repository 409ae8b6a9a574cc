id: gnss_icd_cnav_source
label: CNAV Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]

parameters:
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
- id: issue
  label: Issue
  dtype: string
  default: J
  options: [J, '2003']
  hide: part

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ 1 <= prn <= 63 or 193 <= prn <= 202 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.cnav_source(prn=${prn}, start=${start}, nav=${nav}, issue=${issue})

documentation: >
  One satellite's CNAV message from "Start time" on. Out: one byte a bit, 0 or 1, with the CRC.


  The orbits come from "Navigation file", or else from the built-in constellation. With "Issue" set
  to "2003", it sends that year's types 1-5, without the orbit and the clock, whose places are
  unknown.

file_format: 1
