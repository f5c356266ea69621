#include "editor/plots/axes.hpp"

#include <algorithm>
#include <cmath>

namespace patchfuse::editor {

double Scale::share_of(double value) const {
  return logarithmic ? std::log(value / from) / std::log(to / from) : (value - from) / (to - from);
}

double Scale::value_at(double share) const {
  return logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share);
}

double Axes::y(double value) const { return area.bottom() - area.height() * std::clamp(up.share_of(value), 0.0, 1.0); }

void Axes::draw_grid(QPainter& painter, const std::vector<Tick>& along, const std::vector<Tick>& high) const {
  const QPen rule(faded(theme().line, 0.55), 1);
  for (const auto& [value, label] : along) {
    painter.setPen(rule);
    painter.drawLine(at(value, up.from), at(value, up.to));
    const Lettering lettering{theme().muted, 10, Qt::AlignHCenter};
    const double width = lettering.width_of(label);
    draw_text(painter, {std::min(x(value) - width / 2, area.right() + 4 - width), area.bottom() + 2, width, 13}, label,
              lettering);
  }
  for (const auto& [value, label] : high) {
    painter.setPen(rule);
    painter.drawLine(at(across.from, value), at(across.to, value));
    draw_text(painter, {area.left() - 32, y(value) - 7, 29, 13}, label, {theme().muted, 10, Qt::AlignRight});
  }
}

void draw_card(QPainter& painter, const QRectF& card, const std::string& title, const std::vector<Key>& legend) {
  fill_rounded(painter, card, 6, theme().plot);
  draw_text(painter, {card.left() + 9, card.top() + 5, card.width() - 18, 15}, title,
            {theme().text, 11, Qt::AlignLeft, true});
  const Lettering lettering{theme().muted, 10};
  double left = card.left() + 9;
  for (const auto& [label, colour] : legend) {
    const double width = lettering.width_of(label);
    if (left + 10 + width > card.right()) break;
    fill_rounded(painter, {left, card.top() + 24, 7, 7}, 2, colour);
    draw_text(painter, {left + 10, card.top() + 21, width, 13}, label, lettering);
    left += width + 19;
  }
}

QRectF data_area(const QRectF& card) { return card.adjusted(33, 41, -9, -19); }

}  // namespace patchfuse::editor
