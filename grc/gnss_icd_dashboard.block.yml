# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_dashboard
label: GNSS Dashboard
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: records, optional: false}
- {domain: message, id: observables, optional: true}
- {domain: message, id: correlations, optional: true}
- {domain: message, id: spectra, optional: true}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.dashboard()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows a whole receiver: fix, alarm, sky, C/N0, track, spectrum, channels and events.


  In: the receiver''s ''records'', ''observables'', ''correlations'' and ''spectra''; it shows what it
  is sent. A click on a channel shows that one''s correlation peak.'
file_format: 1
