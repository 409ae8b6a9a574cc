id: gnss_icd_nmea_sink
label: NMEA Sink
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
  make: gnss_icd.nmea_sink(path=${path})

documentation: >
  Writes each fix as NMEA 0183: RMC, GGA, GSA, GSV, GST, VTG and ZDA.


  In: 'records', with the fixes, and the events if a lost fix is to be shown. "File" may be
  "tcp:PORT".

file_format: 1
