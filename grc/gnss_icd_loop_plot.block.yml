# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_loop_plot
label: GNSS Loop Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- {id: prn, label: PRN (0 is the first), dtype: int, hide: none, default: '0'}
- {id: satellite, label: Satellite (such as E11), dtype: string, hide: part, default: ''}
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: loops, optional: false}
asserts: ['${ 0 <= prn <= 210  # PRN is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.loop_plot(\n    prn=${prn},\n    satellite=${satellite},\n)\n${gui_hint() % (\"self.\"\
    \ + id + \".qwidget()\")}"
  callbacks: ['set_prn(${prn})', 'set_satellite(${satellite})']
documentation: 'Shows one satellite''s PLL and DLL discriminators and its Doppler, over the last 20 s.


  In: tracking''s ''loops''. A "PRN" of 0 is the first that is tracked. Where several systems share a
  PRN, name the "Satellite" instead, such as "E11".'
file_format: 1
