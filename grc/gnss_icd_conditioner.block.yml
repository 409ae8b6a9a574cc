id: gnss_icd_conditioner
label: GNSS Conditioner
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: samp_rate

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex
- domain: message
  id: events
  optional: true

asserts:
- ${ sample_rate > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.conditioner(sample_rate=${sample_rate})

documentation: |
  Takes DC, tones and NaN out of a radio's samples, and reports what is wrong with them.

  In and out: complex samples. On events: interference, clipping, gain_step, zeros, not_finite,
  overrun and dropped_samples. A gap that "rx_time" tags show is filled with zeros, up to 10 s, so
  that time runs on. An "rx_rate" tag that contradicts sample_rate is an error.

  The keys of each message are in docs/records.md.

file_format: 1
