# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_search_plot
label: GNSS Search Plot
category: '[GNSS ICD]/9 Displays'
flags: [python, need_qt_gui]
parameters:
- id: signals
  label: Signals
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a, galileo-e5b,
    galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i, beidou-b2b,
    glonass-l1, glonass-l2, sbas-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1',
    all]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- {id: satellite, label: Satellite (such as E11), dtype: string, hide: part, default: ''}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- {id: gui_hint, label: GUI hint, dtype: gui_hint, hide: part}
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
- {domain: message, id: observables, optional: true}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.search_plot(\n    signals=${signals},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    satellite=${satellite},\n    sample_type=${sample_type},\n)\n${gui_hint() % (\"self.\" + id +\
    \ \".qwidget()\")}"
  callbacks: ['set_satellite(${satellite})']
documentation: 'Shows one satellite''s correlation power over Doppler and code delay, once a second.


  In: samples of "Sample type", and optionally the receiver''s ''observables'', which centre the plot
  on the tracked Doppler. "Satellite" is a name such as "G05". If it is empty, the plot shows the first
  that is tracked. It works beside the stream, and never holds it up.'
file_format: 1
