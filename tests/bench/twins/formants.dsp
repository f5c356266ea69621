// Faust twin of formants.yaml: four filters side by side, into tanh.
import("stdfaust.lib");
q = hslider("q", 5, 0.1, 40, 0.0001);
band(frequency) = fi.svf.bp(hslider("frequency %frequency", frequency, 10, 20000, 1), q) / q;
process = _ <: band(600), band(1100), band(2500), band(3400) :> *(hslider("drive", 12, 0, 100, 0.001)) : ma.tanh;
