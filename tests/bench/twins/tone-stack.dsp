// Faust twin of tone-stack.yaml: three filters in series, into the cheapest clipper.
import("stdfaust.lib");
knob(frequency) = hslider("frequency %frequency", frequency, 10, 20000, 1);
q = hslider("q", 0.7071, 0.1, 40, 0.0001);
process = fi.svf.ls(knob(150), q, hslider("bass", 4, -48, 48, 0.1))
        : fi.svf.bell(knob(700), hslider("middle_q", 0.9, 0.1, 40, 0.0001), hslider("middle", -6, -48, 48, 0.1))
        : fi.svf.hs(knob(3000), q, hslider("treble", 5, -48, 48, 0.1))
        : *(hslider("drive", 5, 0, 100, 0.001)) : min(1) : max(-1);
