# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_code_source
label: Code Source
category: '[GNSS ICD]/2 Codes and messages'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1]
- {id: prn, label: PRN, dtype: int, hide: none, default: '1'}
- id: component
  label: Component
  dtype: string
  hide: none
  default: data
  options: [data, pilot, overlay, data-overlay]
- {id: first_chip, label: First chip, dtype: int, hide: part, default: '0'}
outputs:
- {label: chips, domain: stream, dtype: byte, vlen: 1}
asserts: ['${ 1 <= prn <= 210  # PRN is out of range. }', '${ first_chip >= 0  # First chip is out of
    range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.code_source(\n    signal=${signal},\n    prn=${prn},\n    component=${component},\n\
    \    first_chip=${first_chip},\n)"
  callbacks: ['set_prn(${prn})']
documentation: 'Repeats a code for ever, from "First chip" on. Out: one byte a chip, 0 or 1.


  The "Component" is "data", "pilot", "overlay" (the pilot''s; NH20 on L5) or "data-overlay" (NH10). The
  P code counts its chips from the start of the week.'
file_format: 1
