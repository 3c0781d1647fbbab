// What the steps by sheets share: their windows, and the room that the largest of them needs.
#pragma once

#include <map>

#include "sheet_layout.hpp"
#include "windows.hpp"

namespace birkhoff::residue {

class SheetPlan {
 public:
  explicit SheetPlan(int width) : width_(width) {}

  // The basis is that of the result.
  void include_absorbing(Basis basis, int input_degree, int degree);
  void include_mirror(Basis basis, int degree);
  // Follows the last step that is included.
  void make_windows(Team& team);

  const Windows& windows(const PartitionIndex& partitions, Direction direction) const {
    return windows_.at({&partitions, direction});
  }
  // If not, sheets must not be used.
  bool is_complete() const { return is_complete_; }
  size_t most_vectors() const { return most_vectors_ + overrun_; }
  size_t bytes() const { return bytes_; }

 private:
  using Key = std::pair<const PartitionIndex*, Direction>;

  void include(Key key, int degree, size_t vectors);

  int width_;
  std::map<Key, int> largest_sizes_;
  std::map<Key, Windows> windows_;
  size_t most_vectors_ = 0, overrun_ = 0, bytes_ = 0;
  bool is_complete_ = true;
};

}  // namespace birkhoff::residue
