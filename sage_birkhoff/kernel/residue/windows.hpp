// The neighbours of partitions, a vector at a time.
//
// The partitions are numbered by size and tail, as in a row, and cut into *segments* of one vector
// each. Taking a box from one part keeps their order, and so does adding one. So the neighbours of
// a segment lie close together: in two *windows* of one vector each, from which a shuffle picks
// them.
#pragma once

#include <cstdint>
#include <vector>

#include "common/team.hpp"
#include "partition_index.hpp"

namespace birkhoff::residue {

enum class Direction { kDown, kUp };

struct Windows {
  // A *pick* is 0 for a missing neighbour. Otherwise its low bits are the lane in the two windows,
  // and its high bits are kMaxParts plus the content of the box.
  using Pick = uint16_t;
  static constexpr int kLaneBits = 5;
  static constexpr int kLargestSize = (1 << (16 - kLaneBits)) - kMaxParts - 1;

  struct Starts {
    // They are equal if one window is enough.
    uint32_t first, second;
  };

  // For the partitions up to `largest_size`, in segments of `width`.
  Windows(const PartitionIndex& partitions, int largest_size, int width, Direction direction,
          Team& team);

  size_t bytes() const;

  int length;
  // By segment and lane.
  std::vector<uint16_t> sizes;
  // By segment and part.
  std::vector<Starts> starts;
  // By segment, part and lane.
  std::vector<Pick> picks;
  // Whether two windows were enough everywhere. No bound on their number is proved.
  bool complete = true;
};

}  // namespace birkhoff::residue
