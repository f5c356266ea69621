patchfuse: 1
name: Vocal Forward
description: Tames each "s" before a wide knee can sharpen it, to bring a voice to the front of a mix.
tags: [vocals, dynamic]
nodes:
  rumble: {type: filter, mode: highpass, frequency: 70 Hz}
  listen: {type: filter, mode: highpass, frequency: 6 kHz}
  # The depth is in dB of cut for a full-scale hiss.
  hiss: {type: envelope, attack: 1 ms, release: 40 ms, depth: -60, link: true}
  de_ess: {type: filter, mode: high_shelf, frequency: 5.5 kHz, gain_db: 0}
  drive: {type: drive, amount: 2.2}
  clip: {type: knee_clip, threshold: 0.7, knee: 0.6, oversample: 2}
  dc: {type: dc_block}
  output: {type: gain, gain: -2 dB}
wires:
  - in -> rumble -> de_ess -> drive -> clip -> dc -> output -> out
  - in -> listen -> hiss -> de_ess.gain_db
expose:
  - {knob: hiss.depth, label: De-ess}
  - {knob: listen.frequency, label: De-ess Frequency}
  - {knob: drive.amount, label: Drive}
  - {knob: clip.knee, label: Softness}
  - {knob: output.gain, label: Level}
