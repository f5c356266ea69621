patchfuse: 1
name: Tanh Cascade
description: Three soft stages with filters between them, like a preamp. The drive goes from clean at 0.1 through crunch at 2 to metal at 50.
tags: [guitar, amp]
nodes:
  tighten: {type: filter, mode: highpass, frequency: 90 Hz}
  drive: {type: drive, amount: 2}
  stage1: {type: tanh_clip, oversample: 4}
  smooth: {type: filter, mode: lowpass, frequency: 9 kHz, oversample: 4}
  gain2: {type: gain, gain: 2.5, oversample: 4}
  stage2: {type: tanh_clip, oversample: 4}
  couple: {type: filter, mode: highpass, frequency: 50 Hz, oversample: 4}
  gain3: {type: gain, gain: 1.5, oversample: 4}
  stage3: {type: tanh_clip, oversample: 4}
  tone: {type: filter, mode: lowpass, frequency: 5.5 kHz}
  dc: {type: dc_block}
  output: {type: gain, gain: -8 dB}
wires:
  - in -> tighten -> drive -> stage1 -> smooth -> gain2 -> stage2 -> couple -> gain3 -> stage3
  - stage3 -> tone -> dc -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: tighten.frequency, label: Low Cut}
  - {knob: tone.frequency, label: Tone}
  - {knob: output.gain, label: Level}
layout:
  in: [0, 0]
  tighten: [94, 0]
  drive: [262, 0]
  stage1: [430, 0]
  smooth: [598, 0]
  gain2: [766, 0]
  stage2: [902, 0]
  couple: [94, 225]
  gain3: [262, 225]
  stage3: [398, 225]
  tone: [566, 225]
  dc: [734, 225]
  output: [870, 225]
  out: [1006, 225]
