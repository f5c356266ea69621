// What export_web_browser.py puts into a page, to watch it from outside and to stand in for a slow disk or a refusal.
"use strict";

const probes = window.probes = {errors: [], pickers: 0, sessions: [], held: []};
const find = (selector) => document.querySelector(selector);

addEventListener("error", (event) => probes.errors.push(event.message));
addEventListener("unhandledrejection", (event) => probes.errors.push(String(event.reason)));
find("input[type=file]").addEventListener("click", (event) => {
  ++probes.pickers;
  event.preventDefault();
});
Object.defineProperty(navigator, "audioSession", {value: {set type(type) { probes.sessions.push(type); }}});

const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function(target, ...ports) {
  if (target instanceof AudioDestinationNode)
    probes.speaker = connect.call(this, new AnalyserNode(this.context, {fftSize: 16384}), ...ports);
  return connect.call(this, target, ...ports);
};

/** The next call of that method waits for `release`. */
probes.hold = (owner, method) => {
  const original = owner[method];
  owner[method] = function(...given) {
    const answer = original.apply(this, given);
    answer.catch(() => {});
    owner[method] = original;
    return new Promise((resume) => probes.held.push(() => { resume(answer); return answer; }));
  };
};

probes.release = async () => {
  await Promise.allSettled(probes.held.splice(0).map((resume) => resume()));
  await new Promise((resume) => setTimeout(resume, 100));
};

probes.heard = () => {
  const samples = new Float32Array(probes.speaker.fftSize);
  probes.speaker.getFloatTimeDomainData(samples);
  return [probes.speaker.context.sampleRate, [...samples]];
};

/** How high the scope's coloured trace reaches, as a share of full scale. */
probes.traceHeight = () => {
  const canvas = find("#scope");
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  let reach = 0;
  for (let at = 0; at < pixels.length; at += 4) {
    const colour = pixels.subarray(at, at + 3);
    if (pixels[at + 3] > 200 && Math.max(...colour) - Math.min(...colour) > 80)
      reach = Math.max(reach, Math.abs(2 * Math.floor(at / 4 / canvas.width) / canvas.height - 1));
  }
  return reach;
};

probes.isInView = (selector) => {
  const box = find(selector).getBoundingClientRect();
  return box.top >= 0 && box.bottom <= innerHeight && box.left >= 0 && box.right <= innerWidth;
};

/** Scrolls to it, if need be. */
probes.middleOf = (selector) => {
  find(selector).scrollIntoView({block: "nearest"});
  const box = find(selector).getBoundingClientRect();
  return [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
};

/** WCAG's, of an element's text against the first colour in another's background. */
probes.contrast = (text, ground) => {
  const light = (css) => css.match(/rgb\((\d+), (\d+), (\d+)\)/).slice(1).map((part) => part / 255)
    .map((x) => x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4)
    .reduce((sum, x, i) => sum + x * [0.2126, 0.7152, 0.0722][i], 0.05);
  const behind = getComputedStyle(find(ground));
  const ratio = light(getComputedStyle(find(text)).color) / light(behind.backgroundImage + behind.backgroundColor);
  return Math.max(ratio, 1 / ratio);
};
