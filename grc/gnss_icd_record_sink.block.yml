id: gnss_icd_record_sink
label: GNSS Record Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]

parameters:
- id: path
  label: 'File (-: console)'
  dtype: file_save
  default: '-'
- id: style
  label: Style
  dtype: string
  default: json
  options: [json, text]

inputs:
- domain: message
  id: records

asserts:
- ${ len(path) > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.record_sink(path=${path}, style=${style})

documentation: >
  Writes records in order of time, one a line, as "json" or "text".


  In: 'records', from any number of blocks. "File" may be "-" for standard output, or "tcp:PORT".

file_format: 1
