id: gnss_icd_sample_sink
label: GNSS Sample Sink
category: '[GNSS ICD]/Files'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
- id: sample_format
  label: Format
  dtype: string
  default: cf32
  options: [cf32, ci16, ci8, cu8, rf32, ri16, ri8, ci1]

inputs:
- domain: stream
  dtype: complex

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.sample_sink(path=${path}, sample_format=${sample_format})

documentation: |
  Writes complex samples, full scale 1.0, as a raw recording. "-" is standard output.

file_format: 1
