# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_hamming_decoder
label: Hamming Decoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: frames, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.hamming_decoder()
  callbacks: []
documentation: 'Checks GLONASS strings. It corrects a wrong bit only if that is the weakest.


  In: PDUs of 85 floats or bytes. Out: PDUs of 77 bits, with "valid" in the metadata.'
file_format: 1
