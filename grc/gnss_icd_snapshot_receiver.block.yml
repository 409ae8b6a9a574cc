# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_snapshot_receiver
label: Snapshot Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]
parameters:
- id: signals
  label: Signals
  dtype: string
  hide: none
  default: all
  options: [all, gps-l1ca, gps-l1c, gps-l5, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a, galileo-e5b,
    galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i, beidou-b2b,
    glonass-l1, glonass-l2]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: nav, label: Navigation file, dtype: file_open, hide: none, default: orbits.nav}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- {id: position, label: 'Rough place (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: start, label: Rough start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: duration_s, label: Duration (s), dtype: real, hide: part, default: '0.1'}
- {id: interval_s, label: Interval (s), dtype: real, hide: part, default: '1'}
- {id: prns, label: 'PRNs (empty: all)', dtype: string, hide: part, default: ''}
- {id: height_m, label: 'Height (m, None: unknown)', dtype: raw, hide: part, default: None}
- {id: height_sigma_m, label: Height sigma (m), dtype: real, hide: part, default: '10'}
- id: smooth
  label: Smooth the track
  dtype: bool
  hide: none
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: ionosphere
  label: Ionosphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: troposphere
  label: Troposphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_pre_operational
  label: Allow pre-operational
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: mask_deg, label: Elevation mask (degrees), dtype: real, hide: part, default: '5'}
- {id: max_doppler_hz, label: Largest Doppler (Hz), dtype: real, hide: part, default: '10000'}
- {id: coherent_s, label: 'Coherent time (s, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: sums, label: 'Number of sums (0: auto)', dtype: int, hide: part, default: '0', category: Search}
- {id: bin_hz, label: 'Bin width (Hz, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: false_alarm_rate, label: 'False-alarm rate (0: auto)', dtype: real, hide: part, default: '0', category: Search}
inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: message, id: fixes, optional: true}
- {domain: message, id: records, optional: true}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }', '${ len(nav) > 0  # Set ''Navigation
    file''. }', '${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90  # Rough place
    is out of range. }', '${ 0.002 <= duration_s <= min(interval_s, 1)  # Duration is out of range. }',
  '${ height_m is None or -2000 <= height_m <= 3e+06  # Height is out of range. }', '${ 0.01 <= height_sigma_m
    <= 500  # Height sigma is out of range. }', '${ 0 <= mask_deg <= 90  # Elevation mask is out of range.
    }', '${ 0 <= max_doppler_hz <= 200000  # Largest Doppler is out of range. }', '${ coherent_s == 0
    or 0 <= coherent_s <= 1  # Coherent time is out of range. }', '${ sums == 0 or 1 <= sums <= 1000  #
    Number of sums is out of range. }', '${ bin_hz == 0 or 1 <= bin_hz <= 1000  # Bin width is out of
    range. }', '${ false_alarm_rate == 0 or 1e-15 <= false_alarm_rate <= 0.5  # False-alarm rate is out
    of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.snapshot_receiver(\n    signals=${signals},\n    sample_rate=${sample_rate},\n    nav=${nav},\n\
    \    center_hz=${center_hz},\n    position=${position},\n    start=${start},\n    duration_s=${duration_s},\n\
    \    interval_s=${interval_s},\n    prns=${prns},\n    height_m=${height_m},\n    height_sigma_m=${height_sigma_m},\n\
    \    smooth=${smooth},\n    ionosphere=${ionosphere},\n    troposphere=${troposphere},\n    allow_unhealthy=${allow_unhealthy},\n\
    \    allow_pre_operational=${allow_pre_operational},\n    mask_deg=${mask_deg},\n    max_doppler_hz=${max_doppler_hz},\n\
    \    coherent_s=${coherent_s},\n    sums=${sums},\n    bin_hz=${bin_hz},\n    false_alarm_rate=${false_alarm_rate},\n\
    )"
  callbacks: []
documentation: 'Finds a position from each snapshot of a few milliseconds, without tracking.


  In: samples. Out: ''fixes'', and on ''records'' also the events, with a summary at the end.


  From the snapshot source it takes each snapshot with its own time and band. From any other source it
  takes "Duration" in every "Interval"; "Rough start time" is then the time of the first sample within
  ten minutes, or if it is empty the computer''s clock is.


  "Navigation file" gives the orbits. "Rough place" must be within about 70 km; without one, the time
  must be within a minute. "Smooth the track" holds back up to 260 fixes.


  Height: the antenna''s height above the ellipsoid, if known.

  Height sigma: how well the height is known.

  Smooth the track: smooth the track, forward and back.

  Ionosphere: correct the delay in the ionosphere.

  Troposphere: correct the delay in the troposphere.

  Allow unhealthy: use unhealthy and marginal satellites.

  Allow pre-operational: use real GPS L5, which is flagged as such, but no faulty satellite.

  Elevation mask: leave out the satellites below this elevation.

  Largest Doppler: search this far on both sides of the carrier.

  Coherent time: the length of each correlation.

  Number of sums: how many correlations are added in power.

  Bin width: the widest that the Doppler bins may be.

  False-alarm rate: for each search of one PRN; auto is 1e-5.'
file_format: 1
