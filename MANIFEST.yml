# The installed copy also has the version.
title: gnss-icd
brief: GNSS signals from their interface documents, from code sources to a PVT sink
tags: [gnss, gps, galileo, beidou, navic, qzss, sbas, receiver, simulator]
author: [The gnss-icd project]
copyright_owner: [The gnss-icd project]
license: GPL-3.0-or-later
gr_supported_version: ['3.10']
description: |-
  Each stage of a GNSS interface document is a block: codes, messages, channel codes and modulators
  on one side, and acquisition, tracking, decoders, observables and PVT on the other. Whole
  receivers and a constellation simulator are built from the same stages.
file_format: 1
