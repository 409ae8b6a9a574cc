id: gnss_icd_gpx_sink
label: GPX Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]

parameters:
- id: path
  label: File (or tcp:PORT)
  dtype: file_save
  default: '-'

inputs:
- domain: message
  id: records

asserts:
- ${ len(path) > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.gpx_sink(path=${path})

documentation: >
  Writes the fixes as a GPX track.


  In: 'records', with the fixes, and the events if a lost fix is to end a segment.

file_format: 1
