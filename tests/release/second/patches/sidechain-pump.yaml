patchfuse: 1
name: Side-Chain Pump
description: Saturates a bass or a pad, and ducks it under the side-chain, such as a kick. With no side-chain it only saturates.
tags: [side-chain, bass, dynamic, live]
nodes:
  kick: {type: sidechain}
  drive: {type: drive}
  warmth: {type: tanh_clip, oversample: 2, antialias: true}
  trim: {type: gain}
  duck: {type: compressor, attack: 1 ms}
  output: {type: gain, gain: 0 dB}
  offset: {type: dc_block}
wires:
  - in -> drive -> warmth -> trim -> duck -> output -> offset -> out
  - kick -> duck.key
macros:
  pump:
    label: Pump
    value: 60%
    turns:
      duck.threshold: [-6 dB, -36 dB]
      duck.ratio: [1.5, 10]
  grit:
    label: Grit
    value: 35%
    turns:
      drive.amount: [0 dB, 24 dB]
      trim.gain: [0 dB, -17 dB]
expose:
  - {knob: duck.release, label: Release, range: [20 ms, 500 ms]}
  - {knob: output.gain, label: Level}
