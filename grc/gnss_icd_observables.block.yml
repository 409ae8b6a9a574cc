# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_observables
label: Observables
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
inputs:
- {domain: message, id: measurements, optional: false}
- {domain: message, id: messages, optional: false}
outputs:
- {domain: message, id: observables, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.observables()
  callbacks: []
documentation: 'Forms pseudoranges, carrier phases and Dopplers on one receiver clock.


  In: tracking''s ''measurements'' and the parser''s ''messages'', of any number of signals. Out: one
  record on ''observables'' for each record of measurements. It comes 0.2 s of input later, once tracking
  would have found any samples that were dropped before it.'
file_format: 1
