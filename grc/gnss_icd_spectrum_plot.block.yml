# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_spectrum_plot
label: GNSS Spectrum Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: spectra, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: 'gnss_icd.spectrum_plot()

    ${gui_hint() % ("self." + id + ".qwidget()")}'
  callbacks: []
documentation: 'Shows the input''s spectrum as it came, before interference is taken out.


  In: the ''spectra'' of the receiver or of the conditioner.'
file_format: 1
