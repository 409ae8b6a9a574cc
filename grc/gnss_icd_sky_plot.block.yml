# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_sky_plot
label: GNSS Sky Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: records, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.sky_plot()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows where the satellites of the latest fix are; grey ones are left out of it.


  In: ''records'', with the fixes.'
file_format: 1
