id: gnss_icd_pvt_sink
label: PVT Sink
category: '[GNSS ICD]/Receive'
flags: [python]

parameters:
- id: ionosphere
  label: Ionosphere
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: troposphere
  label: Troposphere
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: nav
  label: RINEX navigation file
  dtype: file_open
  default: ''
  hide: part

inputs:
- domain: message
  id: observables
- domain: message
  id: messages

outputs:
- domain: message
  id: fixes
  optional: true
- domain: message
  id: events
  optional: true

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.pvt_sink(
        ionosphere=${ionosphere},
        troposphere=${troposphere},
        allow_unhealthy=${allow_unhealthy},
        nav=${nav},
    )

documentation: |
  Solves for position, velocity and time.

  In: observables, and the parser's messages. Out: fixes, and events for each satellite left out,
  with a summary at the end. The RINEX file nav stands in for orbits and an ionosphere model that
  have not been received yet.

file_format: 1
