#pragma once

#include "editor/model/diagram/diagram.hpp"
#include "nodes/curve_fit.hpp"

// Curves that are drawn through points.
namespace patchfuse::editor {

/// Null if the type has no list of points.
const Parameter* points_parameter(const NodeType* type);
/// Null if no type has one.
const NodeType* drawn_type();
/// The settings that give the drawn type the shape of a node, with its knobs where they are. Nothing unless it is a
/// curve.
std::optional<nodes::CurveFit> shape_of(const Face& face);

/// Points that stay a valid list through every change. Indices count the mirror images too.
class Drawing {
 public:
  explicit Drawing(std::vector<CurvePoint> points) : points_(std::move(points)) {}

  [[nodiscard]] std::vector<CurvePoint> shown() const;
  [[nodiscard]] bool is_mirrored() const { return points_.front().x == 0; }
  [[nodiscard]] std::string text() const;

  // These throw an `Error` if they are refused.
  /// Gives the index of the new point, or of the one that has that x already.
  std::size_t add(CurvePoint point);
  /// It stops short of its neighbours.
  void move(std::size_t index, CurvePoint to);
  void remove(std::size_t index);
  /// Mirroring keeps the half above 0.
  void set_mirrored(bool mirrored);

 private:
  [[nodiscard]] std::size_t origin() const { return is_mirrored() ? points_.size() - 1 : 0; }
  void take_unmirrored(std::vector<CurvePoint> points);

  std::vector<CurvePoint> points_;
};

}  // namespace patchfuse::editor
