patchfuse: 1
name: Treble Booster
description: One germanium transistor that lifts and roughens the top, to put before an amplifier.
tags: [guitar, pedal, circuit]
nodes:
  input: {type: gain, gain: 0 dB}
  pedal: {type: circuit, file: treble-booster.cir, oversample: 4}
  output: {type: gain, gain: -16 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.boost, label: Boost}
  - {knob: output.gain, label: Output}
