// Draws what is heard over the dry sound.
/* exported drawScope */
"use strict";

/**
 * The steepest rise through 0 in the first half, so that a steady note stands still.
 * @param {Float32Array} samples
 * @returns {number}
 */
function triggerIn(samples) {
  const reach = 24;
  let best = {at: 0, rise: 0};
  for (let at = reach; at < samples.length / 2; ++at) {
    const rise = samples[at + reach] - samples[at - reach];
    if (samples[at - 1] < 0 && samples[at] >= 0 && rise > best.rise) best = {at, rise};
  }
  return best.at;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {AnalyserNode[]} taps The dry sound and what is heard. With none, both are silent.
 */
function drawScope(canvas, taps) {
  const [dry, heard] = [new Float32Array(2048), new Float32Array(2048)];
  taps.forEach((tap, index) => tap.getFloatTimeDomainData([dry, heard][index]));
  const width = canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const start = triggerIn(dry);
  const shown = dry.length / 2;
  /** @type {(samples: Float32Array, colour: string, thickness: number) => void} */
  const trace = (samples, colour, thickness) => {
    pen.beginPath();
    for (let i = 0; i < shown; ++i) pen.lineTo(i * width / (shown - 1), height * (0.5 - 0.47 * samples[start + i]));
    pen.strokeStyle = colour;
    pen.lineWidth = thickness * devicePixelRatio;
    pen.lineJoin = "round";
    pen.stroke();
  };
  trace(dry, "#7b8190", 1);
  trace(heard, getComputedStyle(canvas).color, 2);
}
