id: gnss_icd_rinex_obs_sink
label: RINEX Observation Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]

parameters:
- id: path
  label: File, or tcp:PORT
  dtype: file_save
  default: '-'
- id: version
  label: RINEX version
  dtype: int
  default: '3'
  options: ['3', '4']

inputs:
- domain: message
  id: observables
- domain: message
  id: records

asserts:
- ${ len(path) > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.rinex_obs_sink(path=${path}, version=${version})

documentation: |
  Writes pseudorange, carrier phase, Doppler and C/N0 as a RINEX observation file.

  In: observables, and records with the ephemerides and fixes, which give the week and set the
  clock. NavIC needs version 4. path may be "tcp:PORT".

file_format: 1
