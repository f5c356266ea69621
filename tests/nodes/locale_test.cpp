#include <clocale>

#include "nodes/curve_fit.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

/// The parameter is a decimal mark, as `localedef` spells it.
class HostsLocale : public InFolder, public testing::WithParamInterface<const char*> {
 protected:
  ~HostsLocale() override { std::setlocale(LC_NUMERIC, "C"); }

  void adopt_mark() const {
    write("marks",
          concat("LC_NUMERIC\ndecimal_point \"", GetParam(), "\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n"));
    const std::string name = concat("mark", std::string_view(GetParam()).substr(2, 4));
    shell("localedef --force -i ./marks -f UTF-8 ./" + name);  // It warns of the categories that are left out.
    setenv("LOCPATH", folder.c_str(), 1);
    ASSERT_NE(std::setlocale(LC_NUMERIC, name.c_str()), nullptr);
    ASSERT_STRNE(std::localeconv()->decimal_point, ".");
  }
};

TEST_P(HostsLocale, ChangesNoFittedCurve) {
  const auto fitted = [] {
    const nodes::CurveFit fit = nodes::fit_curve([](Samples samples) {
      for (float& sample : samples) sample = std::clamp(sample, -0.25F, 0.25F);
      return samples;
    });
    Names values;
    for (const Assignment& setting : fit.settings) values.push_back(setting.value);
    return join(values, " ");
  };
  const std::string plain = fitted();
  adopt_mark();
  EXPECT_EQ(fitted(), plain);
  EXPECT_HAS(plain, "0.25");
}

TEST_P(HostsLocale, ChangesNothingThatIsReadFromAFile) {
  adopt_mark();
  write("half.nam", R"({"version": "0.5.4", "architecture": "Linear", "sample_rate": 48000.0,
                        "config": {"receptive_field": 1, "bias": false}, "weights": [0.5]})");
  write("quarter.cir", "* A divider\nVin in 0 0\nR1 in out 4.5k\nR2 out 0 1.5k\n");
  write("patch.yaml",
        "patchfuse: 1\nnodes:\n  a: {type: capture, file: half.nam, normalize: false}\n  b: {type: circuit, file: "
        "quarter.cir}\n"
        "  c: {type: formula, expr: 1.5 * x}\n  d: {type: gain, gain: 0.5}\nwires: [in -> a -> b -> c -> d -> out]\n");
  EXPECT_NEAR(run(load_patch(folder / "patch.yaml"), Samples(512, 0.5F)).back(), 0.5 * 0.5 * 0.25 * 1.5 * 0.5, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(CommaAndArabic, HostsLocale, testing::Values("<U002C>", "<U066B>"));

}  // namespace
}  // namespace patchfuse::test
