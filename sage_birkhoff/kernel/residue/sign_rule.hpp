// The order of integration, as a list of steps. It depends on signs only, and so serves all lanes.
#pragma once

#include <cstdint>
#include <vector>

#include "common/team.hpp"
#include "state.hpp"

namespace birkhoff::residue {

// The variables of one side that are not in the first cluster, in order of radius.
// Equal margins form a *group*. A multiset of variables has the mixed-radix number whose digits
// say how many of each group it holds, the first group lowest.
struct Variables {
  std::vector<int> group_sizes;
  // For each multiset, the rank of its sum among the sums of both sides.
  std::vector<uint32_t> sum_ranks;
};

struct Integral {
  Variables sides[2];
  // Leading terms only, for the volume.
  bool leading = false;
  // Treat each state with more columns than rows as its mirror image. Birkhoff polytopes only.
  bool folded = false;
};

enum class Action : uint8_t {
  kStart,   // the constant 1
  kSum,     // nothing after the sum
  kAbsorb,  // take the residue in one variable
  kCross,   // absorb a column to reach r = c, reflect, and absorb a row
};

// A step adds up some earlier values and acts on their sum. Both results are values in turn.
using Value = uint32_t;
inline Value sum_of(size_t step) { return 2 * step; }
inline Value result_of(size_t step) { return 2 * step + 1; }
inline bool is_result(Value value) { return value % 2; }
inline size_t step_of(Value value) { return value / 2; }

struct Step {
  uint32_t terms_begin, terms_end;
  uint32_t cluster[2];
  uint32_t remaining_after[2];
  uint32_t group;
  Action action;
  Side side;
  bool negated;
  // The remaining rows and columns have equal sums.
  bool tied;
};

struct Order {
  int table[2];
  std::vector<Step> steps;
  std::vector<Value> terms;

  Shape shape(const Step& step) const {
    return {{table[kRow], table[kColumn]},
            {static_cast<int>(step.cluster[kRow]), static_cast<int>(step.cluster[kColumn])}};
  }
  // The last step sums up the answer.
  Value answer() const { return sum_of(steps.size() - 1); }
};

// Runs on the first member of the team.
Order find_order(const Integral& integral, Team& team);

}  // namespace birkhoff::residue
