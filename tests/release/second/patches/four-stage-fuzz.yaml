patchfuse: 1
name: Four-Stage Fuzz
description: A thick, sustaining fuzz of four transistors, with a scooped tone control.
tags: [guitar, bass, pedal, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  pedal: {type: circuit, file: four-stage-fuzz.cir, oversample: 4}
  output: {type: gain, gain: -1 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.sustain, label: Sustain}
  - {knob: pedal.tone, label: Tone}
  - {knob: pedal.volume, label: Volume}
  - {knob: output.gain, label: Output}
