// Makes each range input a knob. The input holds the plain value, and the knob spreads it by the control's taper.
/* exported makeKnob */
"use strict";

/**
 * A function in which the knob's travel is even, and its inverse.
 * @param {string | undefined} taper
 * @param {number} low
 * @param {number} high
 * @returns {[(value: number) => number, (warped: number) => number]}
 */
function warpOf(taper, low, high) {
  if (taper === "reciprocal" && low > 0) return [(x) => 1 / x, (x) => 1 / x];
  if (taper === "linear") return [(x) => x, (x) => x];
  if (low > 0) return [Math.log, Math.exp];
  const knee = Math.max(-low, high) / 500;  // Straight through 0, and logarithmic away from it.
  return [(x) => Math.asinh(x / knee), (x) => knee * Math.sinh(x)];
}

/**
 * @param {number} value
 * @param {string} unit "gain" for a factor, which is shown in dB, and "%" for a share of 1.
 * @returns {string}
 */
function valueText(value, unit) {
  if (unit === "%") return `${Math.round(1000 * value) / 10}%`;
  if (unit === "gain" && value > 0) return valueText(20 * Math.log10(value), "dB");
  if (unit === "gain") return value === 0 ? "off" : `×${valueText(value, "")}`;
  if (unit === "dB") return `${value >= 0.05 ? "+" : ""}${(Math.round(10 * value) / 10 + 0).toFixed(1)} dB`;
  if (Math.abs(value) >= 1000 && (unit === "Hz" || unit === "ohm")) return valueText(value / 1000, `k${unit}`);
  return `${Number(value.toPrecision(3))} ${unit}`.trim();
}

/**
 * A mouse turns a dial by going up or right. A finger going up scrolls the page, so it turns a dial only sideways, and
 * only once it has clearly set out sideways.
 * @param {HTMLElement} dial
 * @param {PointerEvent} press
 * @param {(share: number) => void} turnBy
 */
function followDrag(dial, press, turnBy) {
  const scrolls = press.pointerType !== "mouse";
  let last = press;
  dial.setPointerCapture(press.pointerId);
  dial.onlostpointercapture = () => { dial.onpointermove = null; };
  dial.onpointermove = (move) => {
    const [right, up] = [move.clientX - last.clientX, last.clientY - move.clientY];
    if (scrolls && last === press && Math.abs(right) < Math.abs(up) + 8) return;
    const pixels = scrolls ? right : right + up;
    if (pixels !== 0) turnBy(pixels / (move.shiftKey ? 2000 : 200));
    last = move;
  };
}

/**
 * @param {HTMLInputElement} input
 * @param {() => void} onChange
 */
function makeKnob(input, onChange) {
  const dial = /** @type {HTMLElement} */ (input.parentElement);
  const readout = /** @type {HTMLElement} */ (dial.nextElementSibling);
  const [low, high] = [Number(input.min), Number(input.max)];
  const [warp, unwarp] = warpOf(input.dataset.taper, low, high);
  const travel = () => (warp(input.valueAsNumber) - warp(low)) / (warp(high) - warp(low)) || 0;
  const show = () => {
    readout.textContent = valueText(input.valueAsNumber, input.dataset.unit || "");
    input.setAttribute("aria-valuetext", readout.textContent);
    dial.style.setProperty("--travel", String(travel()));
  };
  /** @type {(value: number | string) => void} */
  const setValue = (value) => {
    input.value = String(value);
    input.dispatchEvent(new Event("input", {bubbles: true}));
  };
  /** @type {(share: number) => void} */
  const turnTo = (share) =>
    setValue(share <= 0 ? low : unwarp(warp(low) + Math.min(share, 1) * (warp(high) - warp(low))));

  for (const type of ["input", "change"]) input.addEventListener(type, () => { show(); onChange(); });
  input.addEventListener("keydown", (event) => {
    /** @type {Record<string, number | undefined>} */
    const steps = {ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10};
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    turnTo(travel() + step / (event.shiftKey ? 1000 : 100));
  });
  show();
  if (input.disabled) return;
  dial.addEventListener("dblclick", () => setValue(input.defaultValue));
  dial.addEventListener("mousedown", (event) => event.preventDefault());  // It would take the focus away again.
  dial.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    const before = input.value;
    input.focus({preventScroll: true});
    dial.onpointercancel = () => setValue(before);  // The browser has taken it for a scroll after all.
    followDrag(dial, press, (share) => turnTo(travel() + share));
  });
}
