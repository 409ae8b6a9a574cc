# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_snapshot_source
label: Snapshot Log Source
category: '[GNSS ICD]/5 Files and radios'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_open, hide: none, default: log.json}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ len(path) > 0  # Set ''File''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.snapshot_source(\n    path=${path},\n)"
  callbacks: []
documentation: 'Reads a SnapperGPS log, for the snapshot receiver.


  Out: the snapshots'' samples, one after the other. The first sample of each snapshot is tagged "gnss_snapshot"
  with its time, length and band.'
file_format: 1
