# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_overlay_wipeoff
label: Overlay Wipeoff
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l5
  options: [gps-l1c, gps-l5, gps-l2c, galileo-e1, galileo-e5a, galileo-e5b, galileo-e6, navic-l1, beidou-b1c,
    beidou-b2a]
inputs:
- {label: periods, domain: stream, dtype: byte, vlen: 64}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 64}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.overlay_wipeoff(\n    signal=${signal},\n)"
  callbacks: []
documentation: 'Finds the phase of each pilot''s overlay or Neuman-Hofman code, and wipes it off.


  In: tracking''s stream records, from any phase. Out: a stream record for each symbol, including those
  from before the phase was found. The real part of its ''data'' is the soft symbol, with its true sign,
  and a flag marks the symbol with which the overlay ends.'
file_format: 1
