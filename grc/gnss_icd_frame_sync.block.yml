id: gnss_icd_frame_sync
label: Frame Sync
category: '[GNSS ICD]/Receive'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca]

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

  In: the stream records of bit sync. Out: a PDU on frames for each LNAV subframe, with its 300
  bits one a byte, in the polarity of the broadcast.

file_format: 1
