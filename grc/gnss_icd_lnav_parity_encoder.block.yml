# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_lnav_parity_encoder
label: LNAV Parity Encoder
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
inputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: bits, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.lnav_parity_encoder()
  callbacks: []
documentation: 'Adds the parity of LNAV words. In: 240 bits a subframe, one a byte. Out: 300 bits.


  The last two data bits of words 2 and 10 are replaced, so that those words end in zeros.'
file_format: 1
