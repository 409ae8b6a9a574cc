id: gnss_icd_sample_source
label: GNSS Sample Source
category: '[GNSS ICD]/Files'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
- id: sample_format
  label: Format
  dtype: string
  default: cf32
  options: [cf32, ci16, ci8, cu8, rf32, ri16, ri8, ci1]
- id: conjugate
  label: Inverted spectrum
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: max_samples
  label: 'Samples (0: all)'
  dtype: int
  default: '0'
  hide: part

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ max_samples >= 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.sample_source(
        path=${path},
        sample_format=${sample_format},
        conjugate=${conjugate},
        max_samples=${max_samples},
    )

documentation: |
  Reads a raw recording once, as complex samples. The path "-" is standard input.

  max_samples ends it early, unless it is 0. min_samples refuses a shorter input at once.

file_format: 1
