# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_frame_sync
label: Frame Sync
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l1p, gps-l2p, gps-l2ca, qzss-l1cb, galileo-e1, galileo-e5a, galileo-e5b,
    galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i, beidou-b2b,
    glonass-l1, glonass-l2]
inputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 64}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.frame_sync(\n    signal=${signal},\n)"
  callbacks: []
documentation: 'Finds the frames in each satellite''s symbols.


  In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on ''frames'' for each. LNAV gives
  300 bits one a byte, in the polarity of the broadcast, and the 18 s frames 1800 soft symbols. Interleaved
  pages are soft symbols too, with their sync patterns. CNAV and SBAS use the Viterbi decoder and preamble
  sync instead.'
file_format: 1
