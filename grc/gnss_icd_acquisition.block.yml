# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_acquisition
label: Acquisition
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]
parameters:
- id: signal
  label: Signal
  dtype: string
  hide: none
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, qzss-l1cb, galileo-e1, galileo-e5a,
    galileo-e5b, galileo-e6, navic-l1, navic-l5, beidou-b1c, beidou-b2a, beidou-b1i, beidou-b2i, beidou-b3i,
    beidou-b2b, glonass-l1, glonass-l2, sbas-l1]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: 'Centre (Hz, 0: carrier)', dtype: real, hide: part, default: '0'}
- {id: prns, label: 'PRNs (empty: all)', dtype: string, hide: part, default: ''}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- id: live
  label: Live input
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
- {id: state, label: State file, dtype: file_save, hide: part, default: ''}
- {id: position, label: 'Rough place (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: start, label: Rough start time (ISO 8601), dtype: string, hide: part, default: ''}
- {id: max_doppler_hz, label: Largest Doppler (Hz), dtype: real, hide: part, default: '10000'}
- {id: coherent_s, label: 'Coherent time (s, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: sums, label: 'Number of sums (0: auto)', dtype: int, hide: part, default: '0', category: Search}
- {id: bin_hz, label: 'Bin width (Hz, 0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: false_alarm_rate, label: 'False-alarm rate (0: auto)', dtype: real, hide: part, default: '0', category: Search}
- {id: max_ppm, label: Largest oscillator error (ppm), dtype: real, hide: part, default: '100'}
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
- {domain: message, id: events, optional: true}
- {domain: message, id: aiding, optional: true}
- {domain: message, id: handovers, optional: true}
outputs:
- {domain: message, id: acquisitions, optional: true}
- {domain: message, id: handovers, optional: true}
asserts: ['${ sample_rate >= 2e6  # The sample rate is too low for this block. A new flowgraph has samp_rate
    at 32k; set that variable to the rate of your samples, such as 4e6. }', '${ position is None or len(position)
    in (2, 3) and abs(position[0]) <= 90  # Rough place is out of range. }', '${ 0 <= max_doppler_hz <=
    200000  # Largest Doppler is out of range. }', '${ coherent_s == 0 or 0 <= coherent_s <= 1  # Coherent
    time is out of range. }', '${ sums == 0 or 1 <= sums <= 1000  # Number of sums is out of range. }',
  '${ bin_hz == 0 or 1 <= bin_hz <= 1000  # Bin width is out of range. }', '${ false_alarm_rate == 0 or
    1e-15 <= false_alarm_rate <= 0.5  # False-alarm rate is out of range. }', '${ 0 <= max_ppm <= 120  #
    Largest oscillator error is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.acquisition(\n    signal=${signal},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    prns=${prns},\n    sample_type=${sample_type},\n    live=${live},\n    nav=${nav},\n    state=${state},\n\
    \    position=${position},\n    start=${start},\n    max_doppler_hz=${max_doppler_hz},\n    coherent_s=${coherent_s},\n\
    \    sums=${sums},\n    bin_hz=${bin_hz},\n    false_alarm_rate=${false_alarm_rate},\n    max_ppm=${max_ppm},\n\
    )"
  callbacks: []
documentation: 'Searches for satellites, at the start and from then on, and hands them over to tracking.


  In: samples of "Sample type", and tracking''s ''events'', without which a lost satellite stays lost.
  On ''aiding'' it takes another signal''s tracking ''aiding'' and parser ''messages''; it then looks
  for each satellite only where that signal puts it, which is the one way to find a P code. On ''handovers''
  it takes those of other systems'' acquisition blocks. Their Dopplers bound the oscillator''s error,
  which narrows its first search.


  Out: ''handovers'' for a tracking block that reads the same samples, and the records on ''acquisitions''.


  Given orbits, and "Rough place" and "Rough start time" roughly, it searches only what is in view. The
  orbits come from "Navigation file"; the PVT sink''s "State file" can stand in for all three. Unless
  "Coherent time" or "Number of sums" is set, quick and deep searches take turns.


  If it has found nothing after 5 s, or at the end, it looks for a wrong format, rate or centre as ''doctor''
  does, and logs what it finds.


  With "Live input", the samples go on while a search runs, and results depend on timing. The radio source''s
  samples are always taken for live.


  Navigation file: RINEX, RTCM 3 or a receiver''s log: orbits to use until the satellites have sent their
  own.

  State file: for a warm start: read if it exists, and then saved.

  Rough place: roughly, to search only what is in view.

  Rough start time: the first sample''s time, roughly, or now; for the same.

  Largest Doppler: search this far on both sides of the carrier.

  Coherent time: the length of each correlation.

  Number of sums: how many correlations are added in power.

  Bin width: the widest that the Doppler bins may be.

  False-alarm rate: for each search of one PRN; auto is 1e-5.

  Largest oscillator error: if too little is found, allow for this error of the oscillator.'
file_format: 1
