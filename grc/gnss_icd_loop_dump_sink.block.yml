# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_loop_dump_sink
label: Loop Dump Sink
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_save, hide: none, default: loops.npz}
inputs:
- {domain: message, id: loops, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.loop_dump_sink(\n    path=${path},\n)"
  callbacks: []
documentation: 'Keeps each channel''s correlations, discriminators, NCOs and bandwidths for numpy.load.


  In: tracking''s ''loops''. The file is written when the flowgraph ends.'
file_format: 1
