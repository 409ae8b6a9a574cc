id: gnss_icd_interleaver
label: Interleaver
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

inputs:
- label: symbols
  domain: stream
  dtype: byte

outputs:
- label: symbols
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.interleaver()

documentation: |
  Interleaves subframes 2 and 3 in 38 rows of 46, and passes the 52 symbols of subframe 1.

  In and out: 1800 symbols a frame, one a byte.

file_format: 1
