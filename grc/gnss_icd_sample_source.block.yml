id: gnss_icd_sample_source
label: GNSS Sample Source
category: '[GNSS ICD]/5 Files and radios'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
  default: samples.cf32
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
- id: band_hz
  label: Of several bands, the one at (Hz)
  dtype: real
  default: 1575.42e6
  hide: part
- id: sample_type
  label: Sample type
  dtype: string
  default: cf32
  options: [cf32, ci16, ci8]
  hide: part

outputs:
- domain: stream
  dtype: ${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }

asserts:
- ${ max_samples >= 0 }
- ${ len(path) > 0 }
- ${ band_hz > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.sample_source(
        path=${path},
        sample_format=${sample_format},
        conjugate=${conjugate},
        max_samples=${max_samples},
        band_hz=${band_hz},
        sample_type=${sample_type},
    )

documentation: |
  Reads a recording once. Out: samples, tagged "rx_rate" if the file gives its rate.

  The path "-" is standard input. SigMF, ION metadata, PocketSDR's tags and WAV say their own
  format, and of several bands the one nearest to band_hz is read. max_samples ends it early, unless
  it is 0. min_samples refuses a shorter input at once.

  The output's sample_type is "cf32", or "ci16" or "ci8" if that holds the file's samples exactly.
  Integers are the faster way into the receiver.

file_format: 1
