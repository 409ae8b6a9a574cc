id: gnss_icd_deinterleaver
label: Deinterleaver
category: '[GNSS ICD]/3 Channel codes'
flags: [python]

inputs:
- domain: message
  id: frames

outputs:
- domain: message
  id: frames

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.deinterleaver()

documentation: |
  Puts the symbols of subframes 2 and 3 back in order.

  In: PDUs of 1800 floats, positive for logic 0, or of 1800 bytes, 0 or 1. Out: PDUs of floats.

  The keys of each message are in docs/records.md.

file_format: 1
