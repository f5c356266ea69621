patchfuse: 1
name: JFET Overdrive
description: Two JFET stages that break up gently, as a small amplifier does.
tags: [guitar, bass, pedal, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  pedal: {type: circuit, file: jfet-overdrive.cir, oversample: 4}
  output: {type: gain, gain: -7.5 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.gain, label: Gain}
  - {knob: pedal.tone, label: Tone}
  - {knob: pedal.level, label: Level}
  - {knob: output.gain, label: Output}
