# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_cn0_bars
label: GNSS C/N0 Bars
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: observables, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.cn0_bars()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows each tracked signal''s C/N0; grey ones are not in phase lock.


  In: ''observables'', or tracking''s measurements.'
file_format: 1
