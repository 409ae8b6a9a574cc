# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_osnma_verifier
label: OSNMA Verifier
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- {id: osnma, label: Merkle tree or public key, dtype: file_open, hide: none, default: OSNMA_MerkleTree.xml}
inputs:
- {domain: message, id: messages, optional: false}
outputs:
- {domain: message, id: authentications, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.osnma_verifier(\n    osnma=${osnma},\n)"
  callbacks: []
documentation: 'Authenticates Galileo''s I/NAV from the Merkle trees and public keys in the files "Merkle
  tree or public key".


  In: the parser''s ''messages'', of all satellites on E1. Out: ''authentications'', for each key, change
  of status and data set that is proved, and for each tag that fails.'
file_format: 1
