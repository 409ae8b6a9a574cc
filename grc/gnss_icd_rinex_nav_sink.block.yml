id: gnss_icd_rinex_nav_sink
label: RINEX Navigation Sink
category: '[GNSS ICD]/Files'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: '-'

inputs:
- domain: message
  id: messages

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.rinex_nav_sink(path=${path})

documentation: |
  Writes the ephemerides, and GPS's ionosphere and UTC, as a RINEX 4 navigation file.

  In: messages, from any number of parsers.

file_format: 1
