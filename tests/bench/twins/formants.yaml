patchfuse: 1
name: Bench Formants
nodes:
  first: {type: filter, mode: bandpass, frequency: 600, q: 5}
  second: {type: filter, mode: bandpass, frequency: 1100, q: 5}
  third: {type: filter, mode: bandpass, frequency: 2500, q: 5}
  fourth: {type: filter, mode: bandpass, frequency: 3400, q: 5}
  drive: {type: drive, amount: 12}
  clip: {type: tanh_clip}
wires:
  - in -> first -> drive
  - in -> second -> drive
  - in -> third -> drive
  - in -> fourth -> drive -> clip -> out
