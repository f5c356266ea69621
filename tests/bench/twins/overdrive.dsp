// Faust twin of overdrive.yaml: clipped highs over the clean signal, then two filters.
import("stdfaust.lib");
knob(frequency) = hslider("frequency %frequency", frequency, 10, 20000, 1);
q = hslider("q", 0.7071, 0.1, 40, 0.0001);
clip(x) = x / (1 + 0.28 * x * x);
process = _ <: (fi.svf.hp(knob(720), q) : *(hslider("drive", 20, 0, 100, 0.001)) : clip) + _
        : fi.svf.lp(knob(3200), q) : fi.svf.notch(knob(50), hslider("hum_q", 4, 0.1, 40, 0.0001));
