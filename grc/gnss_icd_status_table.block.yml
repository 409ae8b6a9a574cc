# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_status_table
label: GNSS Status Table
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: observables, optional: false}
- {domain: message, id: records, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.status_table()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows the latest fix, and each channel''s lock, messages and use.


  In: ''observables'', and ''records'' with the messages, events and fixes.'
file_format: 1
