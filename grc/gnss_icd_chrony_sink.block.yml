# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_chrony_sink
label: Chrony Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: Socket, dtype: string, hide: none, default: /run/chrony.gnss-icd.sock}
inputs:
- {domain: message, id: records, optional: false}
asserts: ['${ len(path) > 0  # Set ''Socket''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.chrony_sink(\n    path=${path},\n)"
  callbacks: []
documentation: 'Gives chrony the time of each fix, through the socket of its ''refclock SOCK''.


  In: ''records'', with the fixes of a receiver that the radio source feeds. Nothing is sent while the
  time is rough, assumed or suspect.'
file_format: 1
