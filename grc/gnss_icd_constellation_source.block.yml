# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_constellation_source
label: Constellation Source
category: '[GNSS ICD]/1 Whole chains'
flags: [python]
parameters:
- id: signals
  label: Signals
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1, 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1',
    all]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- id: real
  label: For a real format
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: scenario, label: Scenario file, dtype: file_open, hide: part, default: ''}
- {id: truth, label: Truth file, dtype: file_save, hide: part, default: ''}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- id: lockstep
  label: Lockstep
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: position, label: 'Position (lat, lon, height)', dtype: real_vector, hide: none, default: '(48.1372,
    11.5756, 520.0)'}
- {id: duration_s, label: 'Duration (s, 0: endless)', dtype: real, hide: none, default: '0'}
- {id: cn0_dbhz, label: 'C/N0 (dB-Hz, None: no noise)', dtype: raw, hide: none, default: '45'}
- {id: start, label: Start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
- {id: products, label: True orbits, dtype: file_open, hide: part, default: ''}
- {id: prns, label: PRNs, dtype: string, hide: part, default: ''}
- {id: trajectory, label: Trajectory file, dtype: file_open, hide: part, default: ''}
- {id: speed_mps, label: 'Speed (m/s, 0: by its times)', dtype: real, hide: part, default: '0'}
- {id: smoothing_m, label: 'Smoothing (m, None: estimated)', dtype: raw, hide: part, default: None}
- {id: seed, label: Seed, dtype: int, hide: part, default: '0'}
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
- id: l2p_data
  label: Data on L2 P
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: osnma, label: OSNMA test keys, dtype: file_save, hide: part, default: ''}
- {id: truth_interval_s, label: Truth interval (s), dtype: real, hide: part, default: '1'}
inputs:
- {domain: message, id: antenna, optional: true}
outputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }', '${ len(position) in (2, 3)
    and abs(position[0]) <= 90  # Position is out of range. }', '${ duration_s == 0 or 1e-09 <= duration_s
    <= 1e+12  # Duration is out of range. }', '${ cn0_dbhz is None or 0 <= cn0_dbhz <= 120  # C/N0 is
    out of range. }', '${ speed_mps == 0 or 0.001 <= speed_mps <= 12000  # Speed is out of range. }',
  '${ smoothing_m is None or 0 <= smoothing_m <= 1000  # Smoothing is out of range. }', '${ seed == 0
    or 0 <= seed <= 1.84467e+19  # Seed is out of range. }', '${ 0.001 <= truth_interval_s <= 3600  #
    Truth interval is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.constellation_source(\n    signals=${signals},\n    sample_rate=${sample_rate},\n  \
    \  center_hz=${center_hz},\n    real=${real},\n    scenario=${scenario},\n    truth=${truth},\n  \
    \  sample_type=${sample_type},\n    lockstep=${lockstep},\n    position=${position},\n    duration_s=${duration_s},\n\
    \    cn0_dbhz=${cn0_dbhz},\n    start=${start},\n    nav=${nav},\n    products=${products},\n    prns=${prns},\n\
    \    trajectory=${trajectory},\n    speed_mps=${speed_mps},\n    smoothing_m=${smoothing_m},\n   \
    \ seed=${seed},\n    ionosphere=${ionosphere},\n    troposphere=${troposphere},\n    l2p_data=${l2p_data},\n\
    \    osnma=${osnma},\n    truth_interval_s=${truth_interval_s},\n)"
  callbacks: ['set_cn0_dbhz(${cn0_dbhz})']
documentation: 'What an antenna, at rest or on the move, receives from every satellite in view.


  Out: samples of "Sample type", well within full scale, for "Duration" or, if that is 0, for ever or
  to the trajectory''s end. A "C/N0" of None gives no noise. Set "For a real format" if only the real
  part will be kept. Sources that differ only in their signals and sampling are coherent bands of one
  scenario.


  In, on ''antenna'': dictionaries that steer the antenna while it runs. Each has "lat_deg", "lon_deg"
  and "height_m", or "ecef_m"; and may have "velocity_enu_mps" or "velocity_ecef_mps", and "t", the seconds
  into the output at which it holds. With "Lockstep", the samples wait for a "t" that is 1.05 s ahead
  of them, so that a run repeats.


  "Scenario file" adds fades, echoes, faults, an oscillator''s noise, a front end and the like. Its settings
  replace these parameters, except the signals and the sampling. The radio sink refuses one with interference.
  "Truth file" gets the true state and ranges.


  Position: degrees, and metres above the ellipsoid.

  Duration: by default, that of the trajectory.

  C/N0: each satellite''s C/N0.

  Start time: now, or ISO 8601: GPS time unless it ends in Z; by default 2026-01-01T02:03:24, or from
  the orbits.

  Navigation file: real orbits in place of the built-in ones: RINEX, a u-blox or SBF log or an almanac.

  True orbits: SP3 orbits and RINEX clocks that the satellites fly, while they send those of nav.

  PRNs: such as 1-32,193 or G05,J01; by default the system''s own.

  Trajectory file: GPX, KML, NMEA GGA, or rows of t,x,y,z or t,lat,lon,height.

  Speed: drive the trajectory at this speed, whatever its times.

  Smoothing: the noise of the trajectory''s points, or 0; by default estimated.

  Seed: the seed of the noise.

  Ionosphere: add the delay in the ionosphere.

  Troposphere: add the delay in the troposphere.

  Data on L2 P: send LNAV on gps-l2p.

  OSNMA test keys: sign Galileo''s E1 with test keys, and write their Merkle tree and public key to this
  file.

  Truth interval: between the records of the truth.'
file_format: 1
