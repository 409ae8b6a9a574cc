# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_rtcm_sink
label: RTCM Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: 'File (or tcp:PORT)', dtype: file_save, hide: none, default: '-'}
- {id: position, label: 'Base station (lat, lon, height)', dtype: raw, hide: part, default: None}
- id: aligned
  label: Epochs on GPS time
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
inputs:
- {domain: message, id: observables, optional: false}
- {domain: message, id: records, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }', '${ position is None or len(position) == 3 and abs(position[0])
    <= 90  # Base station is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.rtcm_sink(\n    path=${path},\n    position=${position},\n    aligned=${aligned},\n)"
  callbacks: []
documentation: 'Writes RTCM 3: MSM7 observations, and the ephemerides every 10 s.


  In: ''observables'', and ''records'' with the ephemerides and fixes. A base station gives its surveyed
  latitude, longitude and height as "Base station", which is sent as message 1005. "File" may be "tcp:PORT".
  With "Epochs on GPS time", the epochs lie on whole intervals of GPS time.'
file_format: 1
