#include "engines/lattice/steady/steady_search.hpp"

#include <gtest/gtest.h>

#include <cfloat>

namespace enskog::lattice {
namespace {

/// A flow whose change halves in each window, except that the correction of long waves may hold it up.
class ScriptedFlow final : public Searchable {
 public:
  explicit ScriptedFlow(bool correction_stalls) : correction_stalls_(correction_stalls) {}

  std::optional<Fault> take_fault() override { return std::nullopt; }
  [[nodiscard]] WindowNorms norms() const { return {change, change, change, 1}; }
  double begin_window(const std::optional<WaveResponse>& response) override {
    if (response) corrected_windows.push_back(response->window);
    if (!response || !correction_stalls_) change /= 2;
    return change;
  }
  void retreat() override { ++retreats; }

  double change = 0.1;
  int retreats = 0;
  std::vector<std::int64_t> corrected_windows;

 private:
  bool correction_stalls_;
};

/// Goes on with a search in windows of 9 steps, where a new one would take 7.
SteadySearch::Verdict search_to_the_end(ScriptedFlow& flow, SteadySearch& search) {
  WaveResponse response;
  response.window = 7;
  search.depth = 4;
  search.window = 9;
  auto verdict = SteadySearch::Verdict::kGoing;
  while (verdict == SteadySearch::Verdict::kGoing)
    verdict = search.judge(flow, flow.norms(), response, 1e-6, DBL_EPSILON);
  return verdict;
}

TEST(SteadySearch, CorrectsForTheWindowThatItHas) {
  ScriptedFlow flow(false);
  SteadySearch search;
  EXPECT_EQ(search_to_the_end(flow, search), SteadySearch::Verdict::kSteady);
  EXPECT_EQ(flow.retreats, 0);
  // 0.1 / 2^17 is the first change below the tolerance.
  EXPECT_EQ(flow.corrected_windows, std::vector<std::int64_t>(17, 9));
}

TEST(SteadySearch, GoesOnWithoutACorrectionThatStalls) {
  ScriptedFlow flow(true);
  SteadySearch search;
  EXPECT_EQ(search_to_the_end(flow, search), SteadySearch::Verdict::kSteady);
  EXPECT_EQ(flow.retreats, 1);
  EXPECT_GT(search.window, 9);
  EXPECT_LT(flow.change, 1e-6);
}

}  // namespace
}  // namespace enskog::lattice
