#include "windows.hpp"

namespace birkhoff::residue {
namespace {

constexpr size_t kMissing = SIZE_MAX;

struct Neighbour {
  size_t place;
  int content;
};

Neighbour find_neighbour(const PartitionIndex& partitions, Partition mu, int i, int largest_size,
                         Direction direction) {
  const bool is_up = direction == Direction::kUp;
  if (mu.size + is_up > largest_size) return {kMissing, 0};
  const int content = part_of(partitions, mu, i) - i - !is_up;
  const bool exists = is_up ? add_box(partitions, mu, i) : remove_box(partitions, mu, i);
  return {exists ? partitions.start(mu.size) + mu.tail : kMissing, content};
}

// Appends the windows and picks of one part of a segment. No window starts after `latest`.
void cover(const std::vector<Neighbour>& neighbours, size_t latest, Windows& windows) {
  const size_t width = neighbours.size();
  size_t starts[2] = {}, opened = 0;
  for (const auto [place, content] : neighbours) {
    if (place == kMissing) {
      windows.picks.push_back(0);
      continue;
    }
    if (opened == 0 || place - starts[opened - 1] >= width) {
      if (opened == 2) windows.complete = false;
      if (opened < 2) starts[opened++] = std::min(place, latest);
    }
    const size_t lane = (opened - 1) * width + place - starts[opened - 1];
    windows.picks.push_back((kMaxParts + content) << Windows::kLaneBits | lane);
  }
  windows.starts.push_back({uint32_t(starts[0]), uint32_t(starts[opened == 2])});
}

}  // namespace

Windows::Windows(const PartitionIndex& partitions, int largest_size, int width, Direction direction,
                 Team& team)
    : length(partitions.length()) {
  const size_t count = partitions.start(largest_size + 1), segments = (count + width - 1) / width;
  sizes.reserve(segments * width);
  starts.reserve(segments * partitions.length());
  picks.reserve(segments * partitions.length() * width);

  std::vector<Partition> segment(width);
  std::vector<Neighbour> neighbours(width);
  int size = 0;
  for (size_t first = 0; first < count; first += width) {
    if (first % (1 << 16) == 0) team.check(0);
    for (int lane = 0; lane < width; ++lane) {
      while (size <= largest_size && first + lane >= partitions.start(size + 1)) ++size;
      segment[lane] = {size, first + lane - partitions.start(size)};
      sizes.push_back(size);
    }
    for (int i = 0; i < partitions.length(); ++i) {
      for (int lane = 0; lane < width; ++lane) {
        neighbours[lane] = find_neighbour(partitions, segment[lane], i, largest_size, direction);
      }
      // Reading into the next segment, which has just been written, would stall the processor.
      cover(neighbours, direction == Direction::kDown ? first : kMissing, *this);
    }
  }
}

size_t Windows::bytes() const {
  return sizes.size() * sizeof(uint16_t) + starts.size() * sizeof(Starts) +
         picks.size() * sizeof(Pick);
}

}  // namespace birkhoff::residue
