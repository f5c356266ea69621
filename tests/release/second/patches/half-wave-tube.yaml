patchfuse: 1
name: Half-Wave Tube
description: Each half of the wave meets its own soft clipper, as in two valve stages. The even harmonics warm up bass, keys and clean guitar.
tags: [bass, guitar, warmth]
nodes:
  drive: {type: drive, amount: 2.5}
  top: {type: atan_clip, shape: 3, form: positive, oversample: 4}
  bottom: {type: atan_clip, shape: 1, form: negative, oversample: 4}
  dc: {type: dc_block, frequency: 15 Hz}
  output: {type: gain, gain: -3.5 dB}
wires:
  - in -> drive -> top -> bottom -> dc -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: top.shape, label: Top Shape}
  - {knob: bottom.shape, label: Bottom Shape}
  - {knob: output.gain, label: Level}
