# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_gpx_sink
label: GPX Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: 'File (or tcp:PORT)', dtype: file_save, hide: none, default: '-'}
inputs:
- {domain: message, id: records, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.gpx_sink(\n    path=${path},\n)"
  callbacks: []
documentation: 'Writes the fixes as a GPX track.


  In: ''records'', with the fixes, and the events if a lost fix is to end a segment.'
file_format: 1
