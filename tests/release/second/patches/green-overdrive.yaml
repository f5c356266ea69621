patchfuse: 1
name: Green Overdrive
description: An op-amp overdrive with diodes in its feedback, which pushes the middle forward.
tags: [guitar, pedal, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  pedal: {type: circuit, file: green-overdrive.cir, oversample: 4}
  output: {type: gain, gain: 2 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.drive, label: Drive}
  - {knob: pedal.tone, label: Tone}
  - {knob: pedal.level, label: Level}
  - {knob: output.gain, label: Output}
