patchfuse: 1
name: Songs
nodes:
  a: {type: gain}
  b: {type: gain}
  Вход: {type: drive, amount: 3}
  Выход: {type: drive}
  Тембр: {type: filter, frequency: 2.5 kHz}
  dry-mix: {type: gain}
  dry_mix: {type: gain}
  squash: {type: compressor}
  pedal: {type: patch, use: inner}
wires: [in -> a -> b -> Вход -> Выход -> Тембр -> dry-mix -> dry_mix -> squash -> pedal -> out]
macros:
  Тон: {turns: {a.gain: [0.1, 1]}}
  Драйв: {turns: {b.gain: [0.1, 1]}}
expose: [Вход.amount, Выход.amount, Тембр.frequency, dry-mix.gain, dry_mix.gain, squash.ratio, squash.attack,
         {knob: squash.threshold, label: Threshold, range: [0.01, 1]}, pedal.node, pedal.node_2]
patches:
  inner:
    nodes: {a: {type: gain}, b: {type: gain}}
    wires: [in -> a -> b -> out]
    macros:
      音量: {turns: {a.gain: [0.1, 1]}}
      歪み: {turns: {b.gain: [0.1, 1]}}
