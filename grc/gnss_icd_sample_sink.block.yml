# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_sample_sink
label: GNSS Sample Sink
category: '[GNSS ICD]/5 Files and radios'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_save, hide: none, default: samples.cf32}
- id: sample_format
  label: Format
  dtype: string
  hide: none
  default: cf32
  options: [cf32, ci16, ci8, cu8, rf32, ri16, ri8, ci1, ri1, ci2, ri2, ci4, ri4]
- {id: sample_rate, label: Sample rate (for SigMF), dtype: real, hide: part, default: '0'}
- {id: center_hz, label: 'Centre (Hz, for SigMF)', dtype: real, hide: part, default: '0'}
- {id: start, label: Start time (for SigMF), dtype: string, hide: part, default: ''}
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
inputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
asserts: ['${ len(path) > 0  # Set ''File''. }', '${ sample_rate >= 0  # The sample rate is too low for
    this block. A new flowgraph has samp_rate at 32k; set that variable to the rate of your samples, such
    as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.sample_sink(\n    path=${path},\n    sample_format=${sample_format},\n    sample_rate=${sample_rate},\n\
    \    center_hz=${center_hz},\n    start=${start},\n    sample_type=${sample_type},\n    bit_order=${bit_order},\n\
    \    coding=${coding},\n)"
  callbacks: []
documentation: 'Writes a recording. In: samples of "Sample type"; floats have a full scale of 1.0.


  "-" is standard output. A path that ends in .sigmf-data or .sigmf-meta gives a SigMF pair, and .sigmf
  an archive; they need "Sample rate", and keep "Centre" and "Start time" too. Samples of 1, 2 or 4 bits
  have a "Bit order" and a "Coding", as in the sample source. A gap that "rx_time" tags show is filled
  with zeros, up to 10 s, so that time runs on.'
file_format: 1
