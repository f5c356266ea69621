#include "editor/plots/plots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "editor/model/files/file_parameters.hpp"

namespace patchfuse::editor {
namespace {

constexpr double curve_headroom = 1.3;

double peak_of(std::span<const float> samples) {
  float peak = 0;
  for (const float sample : samples) peak = std::max(peak, std::abs(sample));
  return peak;
}

double energy_of(std::span<const float> samples) {
  return std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0);
}

/// A round number that holds the value.
double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(std::max(value, 0.01))));
  for (const double step : {1.0, 1.5, 2.0, 3.0, 5.0, 7.0}) {
    if (value <= step * decade * 1.001) return step * decade;
  }
  return 10 * decade;
}

std::vector<Tick> ticks_around_zero(double reach) {
  return {{-reach, format_significant(-reach, 3)}, {0, "0"}, {reach, format_significant(reach, 3)}};
}

std::vector<Tick> decibel_ticks(const Scale& scale, int step) {
  std::vector<Tick> ticks;
  for (int level = static_cast<int>(std::floor(scale.to / step)) * step; level >= scale.from; level -= step)
    ticks.push_back({1.0 * level, concat(level)});
  return ticks;
}

void draw_line(QPainter& painter, const QPolygonF& points, const QColor& colour, double width) {
  painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.drawPolyline(points);
}

void fill_shape(QPainter& painter, const QPolygonF& points, const QColor& colour) {
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  painter.drawPolygon(points);
}

QColor colour_of(Zone zone) {
  if (zone == Zone::linear) return theme().green;
  return zone == Zone::knee ? theme().warning : theme().processed;
}

void draw_envelope(QPainter& painter, const Axes& axes, std::span<const float> samples, const QColor& colour) {
  const std::size_t columns = std::min(samples.size(), static_cast<std::size_t>(std::max(axes.area.width() / 2, 1.0)));
  QPolygonF outline(static_cast<qsizetype>(2 * columns));
  for (std::size_t i = 0; i < columns; ++i) {
    const std::size_t first = samples.size() * i / columns;
    const auto [low, high] = std::ranges::minmax(samples.subspan(first, samples.size() * (i + 1) / columns - first));
    const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(columns);
    outline[static_cast<qsizetype>(i)] = axes.at(share, high);
    outline[outline.size() - 1 - static_cast<qsizetype>(i)] = axes.at(share, low);
  }
  fill_shape(painter, outline, blend(theme().plot, colour, 0.6));
  draw_line(painter, outline, colour, 1);
}

void draw_samples(QPainter& painter, const Axes& axes, std::span<const float> samples, const QColor& colour) {
  QPolygonF points;
  const std::size_t stride = 1 + samples.size() / 600;
  for (std::size_t i = 0; i < samples.size(); i += stride)
    points << axes.at(static_cast<double>(i) / static_cast<double>(samples.size()), samples[i]);
  draw_line(painter, points, colour, 1);
}

void draw_spectrum(QPainter& painter, const Axes& axes, const std::vector<double>& levels, const QColor& colour,
                   double fill) {
  QPolygonF points;
  for (const double level : levels)
    points << axes.at(audible.value_at(static_cast<double>(points.size()) / (spectrum_points - 1)), level);
  if (points.empty()) return;
  fill_shape(painter, QPolygonF(points) << QPointF(points.back().x(), axes.area.bottom()) << axes.area.bottomLeft(),
             faded(colour, fill));
  draw_line(painter, points, colour, 1.3);
}

std::string short_hertz(double frequency) {
  return frequency < 1000 ? format_significant(frequency, 3) : format_significant(frequency / 1000, 3) + "k";
}

std::string level_text(double decibels) { return decibels < -120 ? "<-120 dB" : format_fixed(decibels, 0) + " dB"; }

}  // namespace

std::optional<Curve> curve_to_show(const Diagram& diagram, const Face* selected, const Analysis* analysis) {
  if (selected != nullptr && has_a_curve(*selected)) return shaper_curve(selected->written, curve_points);
  if (analysis != nullptr && analysis->curve) return analysis->curve;
  for (const Face& face : diagram.faces) {
    if (has_a_curve(face)) return shaper_curve(face.written, curve_points);
  }
  return std::nullopt;
}

Axes curve_axes(const QRectF& card, const Curve& curve) {
  const double top = curve_headroom * curve.height.value_or(round_up(peak_of(curve.outputs)));
  return {data_area(card), {-curve.reach, curve.reach}, {-top, top}};
}

void draw_swing(QPainter& painter, const QRectF& card, const Curve& curve, const Swing& swing) {
  const Axes axes = curve_axes(card, curve);
  const double last = static_cast<double>(curve.outputs.size() - 1);
  const auto point_at = [&](double input) {
    return static_cast<std::size_t>(std::lround(last * std::clamp(axes.across.share_of(input), 0.0, 1.0)));
  };
  QPolygonF points;
  for (std::size_t i = point_at(swing.low); i <= point_at(swing.high); ++i)
    points << axes.at(axes.across.value_at(static_cast<double>(i) / last), curve.outputs[i]);
  if (points.empty()) return;
  draw_line(painter, points, theme().accent, 3);
  painter.setBrush(theme().accent);
  for (const QPointF end : {points.front(), points.back()}) painter.drawEllipse(end, 2, 2);
}

void draw_curve(QPainter& painter, const QRectF& card, const std::optional<Curve>& curve) {
  if (!curve) {
    draw_card(painter, card, "Curve", {});
    return draw_text(painter, card, "No curve to show", {theme().muted, 11, Qt::AlignHCenter});
  }
  draw_card(painter, card, "Curve of " + curve->title,
            {{"linear", colour_of(Zone::linear)}, {"knee", colour_of(Zone::knee)}, {"flat", colour_of(Zone::flat)}});
  const Axes axes = curve_axes(card, *curve);
  const double height = axes.up.to / curve_headroom;
  const auto input = [&](std::size_t point) {
    return axes.across.value_at(static_cast<double>(point) / static_cast<double>(curve->zones.size()));
  };
  for (std::size_t start = 0, end = 1; end <= curve->zones.size(); ++end) {
    if (end < curve->zones.size() && curve->zones[end] == curve->zones[start]) continue;
    painter.fillRect(axes.column(input(start), input(end)), faded(colour_of(curve->zones[start]), 0.16));
    start = end;
  }
  axes.draw_grid(painter, ticks_around_zero(curve->reach), ticks_around_zero(height));
  painter.setPen(QPen(theme().muted, 1, Qt::DashLine));
  for (const std::optional<double>& limit : {curve->ceiling, curve->floor}) {
    if (limit && std::abs(*limit) <= axes.up.to)
      painter.drawLine(axes.at(-curve->reach, *limit), axes.at(curve->reach, *limit));
  }
  if (curve->ceiling) {
    const QRectF place(axes.area.left() + 3, std::max(axes.y(*curve->ceiling) - 14, axes.area.top()), axes.area.width(),
                       13);
    draw_text(painter, place, "ceiling " + format_significant(*curve->ceiling, 3), {theme().text, 10});
  }
  QPolygonF points;
  for (std::size_t i = 0; i < curve->outputs.size(); ++i) points << axes.at(input(i), curve->outputs[i]);
  draw_line(painter, points, theme().text, 2);
}

void draw_waveforms(QPainter& painter, const QRectF& card, const Analysis& analysis) {
  draw_card(painter, card, analysis.overs == 0 ? "Waveform" : concat("Waveform: ", analysis.overs, " samples over"),
            {{"original", theme().original}, {"processed", theme().processed}});
  const std::span<const float> original = analysis.original->trace.samples;
  const std::span<const float> processed = analysis.processed.samples;
  const double height = round_up(std::max(peak_of(original), peak_of(processed)));
  const QRectF area = data_area(card);
  const double strip = (area.height() - 19) / 2;
  const Axes whole{{area.topLeft(), QSizeF(area.width(), strip)}, {}, {-height, height}};
  const Axes close{whole.area.translated(0, strip + 19), {}, whole.up};

  // The close-up is of the loudest moment, where the curve shows most.
  const double rate = analysis.original->sample_rate;
  const std::size_t length = std::min(original.size(), static_cast<std::size_t>(rate * 0.02));
  const std::size_t loudest = static_cast<std::size_t>(std::ranges::max_element(original) - original.begin());
  const std::size_t start = std::min(loudest - std::min(loudest, length / 2), original.size() - length);
  const double seconds = static_cast<double>(original.size()) / rate;
  const double from = analysis.original->start;
  const std::vector<Tick> levels{{-height, ""}, {0, "0"}, {height, format_significant(height, 3)}};
  whole.draw_grid(painter, {{1, concat(clock_text(from), " to ", clock_text(from + seconds))}}, levels);
  close.draw_grid(painter,
                  {{1, concat(format_significant(1000 * static_cast<double>(length) / rate, 2), " ms at the peak")}},
                  levels);
  // The quieter goes on top, so that both show in their own colours.
  std::array<std::pair<std::span<const float>, QColor>, 2> layers{
      {{original, theme().original}, {processed, theme().processed}}};
  if (energy_of(original) < energy_of(processed)) std::swap(layers[0], layers[1]);
  for (const auto& [samples, colour] : layers) draw_envelope(painter, whole, samples, colour);
  draw_samples(painter, close, original.subspan(start, length), theme().original);
  draw_samples(painter, close, processed.subspan(start, length), theme().processed);
}

void draw_spectra(QPainter& painter, const QRectF& card, const Analysis& analysis, const Bands& bands,
                  const std::optional<Spectra>& live) {
  draw_card(painter, card, live ? "Live spectrum, dB" : "Spectrum, dB",
            {{"original", theme().original}, {"processed", theme().processed}});
  double loudest = -40;
  for (const Trace* trace : {&analysis.original->trace, &analysis.processed}) {
    for (const double level : trace->spectrum) loudest = std::max(loudest, level);
  }
  const double top = 20 * std::ceil((loudest + 8) / 20);
  const Axes axes{data_area(card), audible, {top - 90, top}};
  for (const Band& band : bands.bands)
    painter.fillRect(axes.column(band.from, band.to), faded(editor::colour_of(band.tint), 0.17));
  axes.draw_grid(painter, {{20, "20"}, {100, "100"}, {1000, "1k"}, {10000, "10k Hz"}}, decibel_ticks(axes.up, 20));
  draw_spectrum(painter, axes, live ? live->original : analysis.original->trace.spectrum, theme().original, 0.2);
  draw_spectrum(painter, axes, live ? live->processed : analysis.processed.spectrum, theme().processed, 0.04);
  for (const Split& split : bands.splits) {
    const QPointF handle(axes.x(split.frequency), axes.area.top() + 5);
    painter.setPen(QPen(theme().text, 1.2));
    painter.drawLine(handle, QPointF(handle.x(), axes.area.bottom()));
    const QRectF tag(handle - QPointF(18, 7), QSizeF(36, 14));
    fill_rounded(painter, tag, 7, theme().text);
    draw_text(painter, tag, short_hertz(split.frequency), {theme().canvas, 10, Qt::AlignHCenter});
  }
}

void draw_response(QPainter& painter, const QRectF& card, const Analysis& analysis) {
  draw_card(painter, card, "Small-signal gain, dB", {});
  double highest = -60;
  for (const double level : analysis.response) highest = std::max(highest, level);
  if (!analysis.response.empty() && std::ranges::max(analysis.response) < -100)
    return draw_text(painter, card, "No faint sound gets through", {theme().muted, 11, Qt::AlignHCenter});
  const double top = 10 * std::ceil((highest + 3) / 10);
  const Axes axes{data_area(card), audible, {top - 50, top}};
  axes.draw_grid(painter, {{100, "100"}, {1000, "1k"}, {10000, "10k Hz"}}, decibel_ticks(axes.up, 10));
  draw_spectrum(painter, axes, analysis.response, theme().processed, 0.04);
}

void draw_bands(QPainter& painter, const QRectF& card, const Bands& bands) {
  draw_card(painter, card, "Bands", {});
  const QRectF area = card.adjusted(7, 25, -7, -26);
  const double width = (area.width() + 4) / static_cast<double>(bands.bands.size());
  const double step = std::min((area.height() - 8) / 5, 26.0);
  QRectF column(area.topLeft(), QSizeF(width - 4, area.height()));
  for (const Band& band : bands.bands) {
    const QColor colour = editor::colour_of(band.tint);
    fill_rounded(painter, column, 5, faded(colour, 0.17));
    QRectF line(column.left() + 1, column.center().y() - 2.5 * step, column.width() - 2, step);
    const int pixels = width < 80 ? 9 : 11;
    draw_text(painter, line, band.name, {colour, pixels + 1, Qt::AlignHCenter, true});
    Names rows{concat(short_hertz(band.from), "–", short_hertz(band.to), " Hz"),
               band.curve.empty() ? "clean" : band.curve, "drive " + (band.drive.empty() ? "1" : band.drive),
               "gain " + (band.gain.empty() ? "1" : band.gain)};
    if (!band.heard) rows = {rows.front(), "not wired", "to out"};
    for (const std::string& text : rows) {
      line.translate(0, step);
      draw_text(painter, line, text, {theme().text, pixels, Qt::AlignHCenter});
    }
    column.translate(width, 0);
  }
  draw_text(painter, {area.left(), area.bottom() + 4, area.width(), 18},
            concat("mix ", bands.mix.empty() ? "100%" : bands.mix, "   ·   output gain ",
                   bands.output.empty() ? "1" : bands.output),
            {theme().text, 11, Qt::AlignHCenter});
}

void draw_harmonics(QPainter& painter, const QRectF& card, const Analysis& analysis) {
  const ToneTest& test = analysis.harmonics;
  const std::string title = concat("Harmonics of ", analysis.tone.frequency, " Hz");
  if (test.peak < 1e-4) {
    draw_card(painter, card, title, {});
    return draw_text(painter, card, "This tone does not get through", {theme().muted, 11, Qt::AlignHCenter});
  }
  // A rectifier leaves no fundamental, so the strongest harmonic sets the scale.
  const double strongest = std::ranges::max(test.harmonics, {}, &Partial::db).db;
  draw_card(painter, card, title,
            {{"THD " + level_text(test.thd_db), theme().accent},
             {"aliasing " + level_text(test.aliasing_db), theme().modulation}});
  const double reach = analysis.tone.frequency < 200 ? 2000 : 20000;
  const Axes axes{data_area(card), {0, reach}, {-120, 4}};
  axes.draw_grid(painter,
                 {{0, "0"},
                  {reach / 4, short_hertz(reach / 4)},
                  {reach / 2, short_hertz(reach / 2)},
                  {reach, short_hertz(reach) + " Hz"}},
                 decibel_ticks(axes.up, 40));
  const auto draw_partials = [&](const std::vector<Partial>& partials, const QColor& colour, double width) {
    painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::FlatCap));
    for (const auto& [frequency, level] : partials) {
      if (level - strongest > axes.up.from && frequency <= axes.across.to)
        painter.drawLine(axes.at(frequency, axes.up.from), axes.at(frequency, level - strongest));
    }
  };
  const double bar = std::clamp(axes.area.width() / 55, 2.0, 7.0);
  draw_partials(test.harmonics, theme().accent, bar);
  draw_partials(test.aliases, theme().modulation, std::max(bar / 2, 1.5));
}

}  // namespace patchfuse::editor
