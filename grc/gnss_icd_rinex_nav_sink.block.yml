# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_rinex_nav_sink
label: RINEX Navigation Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_save, hide: none, default: '-'}
- id: version
  label: RINEX version
  dtype: int
  hide: none
  default: '4'
  options: ['3', '4']
inputs:
- {domain: message, id: messages, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.rinex_nav_sink(\n    path=${path},\n    version=${version},\n)"
  callbacks: []
documentation: 'Writes the ephemerides, ionosphere models and time offsets as RINEX.


  In: ''messages'', from any number of parsers or from a receiver''s records. Version 3 has no place for
  CNAV, CNAV-2, B-CNAV or NavIC L1. "File" may be "tcp:PORT".'
file_format: 1
