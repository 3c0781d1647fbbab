#include "sheet_plan.hpp"

namespace birkhoff::residue {

// A sheet for the lift, one for each running sum, and a row of zeros.
void SheetPlan::include_absorbing(Basis basis, int input_degree, int degree) {
  include({basis.minor, Direction::kDown}, degree,
          (1 + basis.minor->length()) * sheet_vectors(basis, degree, width_) +
              basis.major->length() * sheet_vectors(basis, input_degree, width_) +
              row_vectors(basis, degree, width_));
}

// A sheet for each degree.
void SheetPlan::include_mirror(Basis basis, int degree) {
  size_t vectors = 0;
  for (int e = 0; e <= degree; ++e) vectors += sheet_vectors(basis, e, width_);
  include({basis.minor, Direction::kUp}, degree, vectors);
  include({basis.minor, Direction::kDown}, degree, vectors);
}

void SheetPlan::include(Key key, int degree, size_t vectors) {
  largest_sizes_[key] = std::max(largest_sizes_[key], degree);
  most_vectors_ = std::max(most_vectors_, vectors);
}

void SheetPlan::make_windows(Team& team) {
  for (const auto& [key, size] : largest_sizes_) {
    const auto [partitions, direction] = key;
    Windows windows(*partitions, size, width_, direction, team);
    bytes_ += windows.bytes();
    is_complete_ &= windows.complete;
    // The spare lanes at the end of a row have larger neighbours too, anywhere in their table.
    if (direction == Direction::kUp) {
      overrun_ = std::max(overrun_, windows.sizes.size() / width_ + 1);
    }
    windows_.emplace(key, std::move(windows));
  }
}

}  // namespace birkhoff::residue
