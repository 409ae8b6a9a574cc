id: gnss_icd_snapshot_receiver
label: Snapshot Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signals
  label: Signals
  dtype: string
  default: all
  options: [all, gps-l1ca, gps-l1c, gps-l5, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a]
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: nav
  label: Navigation file
  dtype: file_open
  default: orbits.nav
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: real
  default: '0'
  hide: part
- id: position
  label: Rough place (lat, lon, height)
  dtype: raw
  default: None
  hide: part
- id: start
  label: Rough start time (ISO 8601)
  dtype: string
  default: ''
  hide: part
- id: duration_s
  label: Duration (s)
  dtype: real
  default: '0.1'
  hide: part
- id: interval_s
  label: Interval (s)
  dtype: real
  default: '1'
  hide: part
- id: height_m
  label: 'Height (m, None: unknown)'
  dtype: raw
  default: None
  hide: part
- id: height_sigma_m
  label: Height sigma (m)
  dtype: real
  default: '10'
  hide: part
- id: smooth
  label: Smooth the track
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: prns
  label: 'PRNs (empty: all)'
  dtype: string
  default: ''
  hide: part
- id: max_doppler_hz
  label: Largest Doppler (Hz)
  dtype: real
  default: 10e3
  hide: part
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
- id: allow_pre_operational
  label: Allow pre-operational
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: mask_deg
  label: Elevation mask (degrees)
  dtype: real
  default: '5'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: fixes
  optional: true
- domain: message
  id: records
  optional: true

asserts:
- ${ sample_rate >= 2e6 }
- ${ len(nav) > 0 }
- ${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90 }
- ${ 0.002 <= duration_s <= min(interval_s, 1) }
- ${ 0 <= max_doppler_hz <= 200e3 }
- ${ 0 <= mask_deg < 90 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.snapshot_receiver(
        signals=${signals},
        sample_rate=${sample_rate},
        nav=${nav},
        center_hz=${center_hz},
        position=${position},
        start=${start},
        duration_s=${duration_s},
        interval_s=${interval_s},
        height_m=${height_m},
        height_sigma_m=${height_sigma_m},
        smooth=${smooth},
        prns=${prns},
        max_doppler_hz=${max_doppler_hz},
        ionosphere=${ionosphere},
        troposphere=${troposphere},
        allow_unhealthy=${allow_unhealthy},
        allow_pre_operational=${allow_pre_operational},
        mask_deg=${mask_deg},
    )

documentation: >
  Finds a position from each snapshot of a few milliseconds, without tracking.


  In: samples. Out: 'fixes', and on 'records' also the events, with a summary at the end.


  From the snapshot source it takes each snapshot with its own time and band. From any other source
  it takes "Duration" in every "Interval"; "Rough start time" is then the time of the first sample
  within ten minutes, or if it is empty the computer's clock is.


  "Navigation file" gives the orbits. "Rough place" must be within about 70 km; without one, the
  time must be within a minute. "Height" is the antenna's height above the ellipsoid, if that is
  known. "Smooth the track" filters forward and back, which holds back up to 260 fixes.

file_format: 1
