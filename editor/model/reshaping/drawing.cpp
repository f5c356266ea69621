#include "editor/model/reshaping/drawing.hpp"

#include <patchfuse/patchfuse.hpp>

#include <cmath>

#include "core/types/points.hpp"
#include "host/render/render.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

constexpr double finest_step = 1e-4;

double on_finest_step(double value) { return std::round(value / finest_step) / (1 / finest_step) + 0.0; }

CurvePoint mirror_image(CurvePoint point) { return {0 - point.x, 0 - point.y}; }

void check_count(std::size_t count) {
  if (count < fewest_points) throw Error(concat("a curve needs ", fewest_points, " points"));
  if (count > most_points) throw Error(concat("a curve has at most ", most_points, " points; remove some first"));
}

}  // namespace

const Parameter* points_parameter(const NodeType* type) {
  if (type == nullptr) return nullptr;
  const auto found = std::ranges::find(type->parameters, ParameterKind::points, &Parameter::kind);
  return found == type->parameters.end() ? nullptr : &*found;
}

const NodeType* drawn_type() {
  for (const NodeType* type : node_types().types()) {
    if (points_parameter(type) != nullptr) return type;
  }
  return nullptr;
}

std::optional<nodes::CurveFit> shape_of(const Face& face) {
  if (face.type == nullptr || !face.type->curve) return std::nullopt;
  Patch alone{.nodes = {face.written}, .wires = {{{"in"}, {face.name()}}, {{face.name()}, {"out"}}}};
  for (const char* flag : {"bypass", "oversample", "antialias"}) alone.nodes.front().erase(flag);
  try {
    Processor processor = compile(alone, {.engine = Engine::reference});
    return nodes::fit_curve(
        [&processor](const std::vector<float>& inputs) { return process_aligned(processor, {inputs}).front(); });
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<CurvePoint> Drawing::shown() const { return mirrored_points(points_); }

std::string Drawing::text() const { return format_points(points_); }

std::size_t Drawing::add(CurvePoint point) {
  point = {on_finest_step(point.x), on_finest_step(point.y)};
  const CurvePoint own = is_mirrored() && point.x < 0 ? mirror_image(point) : point;
  std::vector<CurvePoint> points = points_;
  const auto place = std::ranges::lower_bound(points, own.x, {}, &CurvePoint::x);
  if (place == points.end() || place->x != own.x) points.insert(place, own);
  check_count(points.size());
  if (is_mirrored()) {
    points_ = points;
  } else {
    take_unmirrored(points);
  }
  return static_cast<std::size_t>(
      std::ranges::count_if(shown(), [&point](CurvePoint other) { return other.x < point.x - finest_step * 1.5; }));
}

void Drawing::move(std::size_t index, CurvePoint to) {
  if (is_mirrored() && index == origin()) return;
  const bool is_image = index < origin();
  const std::size_t own = is_image ? origin() - index : index - origin();
  if (is_image) to = mirror_image(to);
  std::vector<CurvePoint> points = points_;
  const double least = own > 0 ? points[own - 1].x + finest_step : -HUGE_VAL;
  const double most = own + 1 < points.size() ? points[own + 1].x - finest_step : HUGE_VAL;
  if (most - least > finest_step) points[own].x = on_finest_step(std::clamp(to.x, least, most));
  points[own].y = on_finest_step(to.y);
  if (is_mirrored()) {
    points_ = points;
  } else {
    take_unmirrored(points);
  }
}

void Drawing::remove(std::size_t index) {
  if (is_mirrored() && index == origin()) throw Error("while both halves are alike, the curve passes through 0");
  check_count(points_.size() - 1);
  const bool mirrored = is_mirrored();
  points_.erase(points_.begin() + std::abs(static_cast<std::ptrdiff_t>(index - origin())));
  if (!mirrored) take_unmirrored(points_);
}

void Drawing::set_mirrored(bool mirrored) {
  std::vector<CurvePoint> points = shown();
  if (mirrored) {
    std::erase_if(points, [](CurvePoint point) { return point.x <= 0; });
    points.insert(points.begin(), {0, 0});
  }
  check_count(points.size());
  points_ = points;
}

void Drawing::take_unmirrored(std::vector<CurvePoint> points) {
  if (points.front().x == 0) points.front().x = -finest_step;  // At 0 it would turn the mirror on.
  points_ = std::move(points);
}

}  // namespace patchfuse::editor
