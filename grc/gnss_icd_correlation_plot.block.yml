# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_correlation_plot
label: GNSS Correlation Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: prn, label: PRN (0 is the first), dtype: int, hide: none, default: '0'}
- {id: satellite, label: Satellite (such as E11), dtype: string, hide: part, default: ''}
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: correlations, optional: false}
asserts: ['${ 0 <= prn <= 210  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.correlation_plot(\n    prn=${prn},\n    satellite=${satellite},\n)\n${gui_hint() % (\"\
    self.\" + id + \".qwidget()\")}"
  callbacks: ['set_prn(${prn})', 'set_satellite(${satellite})']
documentation: 'Shows the shape of one satellite''s correlation peak, which multipath distorts.


  In: tracking''s ''correlations''. A "PRN" of 0 is the first that is tracked. Where several systems share
  a PRN, name the "Satellite" instead, such as "E11".'
file_format: 1
