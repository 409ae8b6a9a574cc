# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_rinex_obs_sink
label: RINEX Observation Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- {id: path, label: 'File (or tcp:PORT)', dtype: file_save, hide: none, default: '-'}
- id: version
  label: RINEX version
  dtype: int
  hide: none
  default: '3'
  options: ['3', '4']
- id: aligned
  label: Epochs on GPS time
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: marker, label: Marker, dtype: string, hide: part, default: ''}
- {id: antenna, label: Antenna type, dtype: string, hide: part, default: ''}
- {id: antenna_height_m, label: Antenna height (m), dtype: real, hide: part, default: '0'}
inputs:
- {domain: message, id: observables, optional: false}
- {domain: message, id: records, optional: false}
asserts: ['${ len(path) > 0  # Set ''File''. }', '${ len(marker) <= 60  # Marker is out of range. }',
  '${ len(antenna) <= 20  # Antenna type is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.rinex_obs_sink(\n    path=${path},\n    version=${version},\n    aligned=${aligned},\n\
    \    marker=${marker},\n    antenna=${antenna},\n    antenna_height_m=${antenna_height_m},\n)"
  callbacks: []
documentation: 'Writes pseudorange, carrier phase, Doppler and C/N0 as a RINEX observation file.


  In: ''observables'', and ''records'' with the ephemerides and fixes, which give the week and set the
  clock. NavIC L1 needs version 4. "File" may be "tcp:PORT".


  With "Epochs on GPS time", the epochs lie on whole intervals of GPS time, and otherwise on those of
  the samples. "Marker", "Antenna type" and "Antenna height" go into the header.'
file_format: 1
