# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_position_plot
label: GNSS Position Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: records, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.position_plot()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows the scatter of the fixes, or the track of a moving receiver.


  In: ''records'', with the fixes.'
file_format: 1
