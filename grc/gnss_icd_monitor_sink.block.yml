# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_monitor_sink
label: GNSS Status Page
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: address, label: 'Port, or ADDRESS:PORT', dtype: string, hide: none, default: '8080'}
inputs:
- {domain: message, id: records, optional: false}
- {domain: message, id: observables, optional: true}
- {domain: message, id: correlations, optional: true}
- {domain: message, id: spectra, optional: true}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.monitor_sink(\n    address=${address},\n)"
  callbacks: []
documentation: 'Serves a live status page to a browser, and the same as JSON at /status.json.


  In: the receiver''s ''records'', ''observables'', ''correlations'' and ''spectra''; the page shows what
  it is sent. "Port, or ADDRESS:PORT" is a port on this machine''s loopback, or ADDRESS:PORT. Anyone who
  can reach it sees the position.'
file_format: 1
