patchfuse: 1
name: Germanium Fuzz
description: A two-transistor germanium fuzz that cleans up as the input falls.
tags: [guitar, pedal, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  pedal: {type: circuit, file: germanium-fuzz.cir, oversample: 4}
  output: {type: gain, gain: 4.5 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.fuzz, label: Fuzz}
  - {knob: pedal.volume, label: Volume}
  - {knob: output.gain, label: Output}
