id: gnss_icd_tracking
label: Tracking
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, navic-l1]
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: real
  default: '0'
  hide: part
- id: interval_s
  label: Interval (s)
  dtype: real
  default: '1.0'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- label: periods
  domain: stream
  dtype: byte
  vlen: 64
- domain: message
  id: measurements
  optional: true
- domain: message
  id: events
  optional: true
- domain: message
  id: aiding
  optional: true
- domain: message
  id: correlations
  optional: true

asserts:
- ${ sample_rate >= 2e6 }
- ${ 0.01 <= interval_s <= 60 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.tracking(
        signal=${signal},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        interval_s=${interval_s},
    )

documentation: |
  Tracks every satellite that acquisition hands over, with an FLL, a PLL and an aided DLL.

  In: the tagged samples from acquisition. Out: a stream record for each code period of each
  satellite, measurements of all of them every interval_s, and lock events. aiding is for the
  acquisition of the same satellites' other signals, and correlations for the displays. Nothing is
  computed for a port that is not connected.

  If code and carrier show an inverted spectrum, it says so and corrects the measurements.

  The keys of each message are in docs/records.md.

file_format: 1
