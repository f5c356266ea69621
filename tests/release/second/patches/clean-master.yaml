patchfuse: 1
name: Clean Master
description: Clips at 8x for almost no aliasing, then holds every sample under the ceiling. The wave between samples can pass it by a decibel or more, so for a true-peak ceiling use true-peak-master.
tags: [mastering]
nodes:
  drive: {type: drive, amount: 3 dB}
  clip: {type: knee_clip, threshold: -1 dB, knee: 0.15, oversample: 8}
  dc: {type: dc_block, frequency: 8 Hz}
  # Coming back down from 8x overshoots a little.
  ceiling: {type: hard_clip, sat: -0.3 dB, oversample: 1}
wires:
  - in -> drive -> clip -> dc -> ceiling -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: clip.threshold, label: Threshold}
  - {knob: clip.knee, label: Softness}
  - {knob: ceiling.sat, label: Ceiling}
