# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_record_sink
label: GNSS Record Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: 'File (-: console)', dtype: file_save, hide: none, default: '-'}
- id: style
  label: Style
  dtype: string
  hide: none
  default: json
  options: [json, text]
inputs:
- {domain: message, id: records, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.record_sink(\n    path=${path},\n    style=${style},\n)"
  callbacks: []
documentation: 'Writes records in order of time, one a line, as "json" or "text".


  In: ''records'', from any number of blocks. "File" may be "-" for standard output, or "tcp:PORT".'
file_format: 1
