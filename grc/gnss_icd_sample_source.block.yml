# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_sample_source
label: GNSS Sample Source
category: '[GNSS ICD]/5 Files and radios'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_open, hide: none, default: samples.cf32}
- id: sample_format
  label: Format
  dtype: string
  hide: none
  default: cf32
  options: [cf32, ci16, ci8, cu8, rf32, ri16, ri8, ci1, ri1, ci2, ri2, ci4, ri4]
- id: conjugate
  label: Inverted spectrum
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: max_samples, label: 'Samples (0: all)', dtype: int, hide: part, default: '0'}
- {id: min_samples, label: Fewest samples, dtype: int, hide: part, default: '1'}
- {id: band_hz, label: 'Band (Hz, if there are several)', dtype: real, hide: part, default: '1575420000'}
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
- id: bit_order
  label: Bit order (of packed samples)
  dtype: string
  hide: part
  default: ''
  options: ['', msb, lsb]
  option_labels: [Usual, Top bits first, Lowest bits first]
- id: coding
  label: Coding (of packed samples)
  dtype: string
  hide: part
  default: ''
  options: ['', sign-magnitude, twos-complement, offset-binary, magnitude-sign]
  option_labels: [Usual, Sign and magnitude, Two's complement, Offset binary, Magnitude and sign]
outputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
asserts: ['${ len(path) > 0  # Set ''File''. }', '${ max_samples >= 0  # Samples is out of range. }',
  '${ band_hz > 0  # Band is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.sample_source(\n    path=${path},\n    sample_format=${sample_format},\n    conjugate=${conjugate},\n\
    \    max_samples=${max_samples},\n    min_samples=${min_samples},\n    band_hz=${band_hz},\n    sample_type=${sample_type},\n\
    \    bit_order=${bit_order},\n    coding=${coding},\n)"
  callbacks: []
documentation: 'Reads a recording once. Out: samples, tagged "rx_rate" if the file gives its rate.


  The path "-" is standard input. SigMF, ION metadata, PocketSDR''s tags and WAV say their own format,
  and of several bands the one nearest to "Band" is read. "Samples" ends it early, unless it is 0. Samples
  of 1, 2 or 4 bits have a "Bit order" and a "Coding"; usually the top bits come first, as sign and magnitude.


  The output''s "Sample type" is "cf32", or "ci16" or "ci8" if that holds the file''s samples exactly.
  Integers are the faster way into the receiver.'
file_format: 1
