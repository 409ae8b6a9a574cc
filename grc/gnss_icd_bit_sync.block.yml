# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_bit_sync
label: Bit Sync
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e5a, galileo-e5b,
    navic-l5, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i, beidou-b2b, glonass-l1, glonass-l2, sbas-l1]
inputs:
- {label: periods, domain: stream, dtype: byte, vlen: 64}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 64}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.bit_sync(\n    signal=${signal},\n)"
  callbacks: []
documentation: 'Finds each satellite''s symbol edges, and sums the code periods between them.


  In: tracking''s stream records. Out: a stream record for each symbol, including those from before the
  edge was found. The real part of its ''data'' is the soft symbol.'
file_format: 1
