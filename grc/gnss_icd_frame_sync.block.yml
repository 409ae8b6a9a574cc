id: gnss_icd_frame_sync
label: Frame Sync
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, navic-l1, gps-l1p, gps-l2p, gps-l2ca]

inputs:
- label: symbols
  domain: stream
  dtype: byte
  vlen: 64

outputs:
- domain: message
  id: frames

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.frame_sync(signal=${signal})

documentation: |
  Finds the frames in each satellite's symbols.

  In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on frames for each. LNAV and
  CNAV give 300 bits one a byte, in the polarity of the broadcast; CNAV's have been through a
  Viterbi decoder, since its preamble shows only then. The 18 s frames give 1800 soft symbols.

  The keys of each message are in docs/records.md.

file_format: 1
