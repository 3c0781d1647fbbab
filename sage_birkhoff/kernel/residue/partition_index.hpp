// Numbers for the partitions with at most L parts.
//
// Parts count from 0. The *suffix* of level i is (mu_i, ..., mu_{L-1}), and its *key*
//     k_i = (i + 1) mu_i + mu_{i+1} + ... + mu_{L-1}
// is the size of the smallest partition that ends in it. Suffixes are ranked by key, then by the
// rank of the next suffix. The suffix of level 1 is the *tail*. The partitions of any size s are
// then the first count(s) tails, each with the first part that fills it up to s, so one table of
// neighbours serves all sizes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace birkhoff::residue {

constexpr int kMaxParts = 15;

// Padded with zeros, so that every part has a successor.
using Parts = std::array<int, kMaxParts + 1>;

constexpr uint32_t kNoTail = UINT32_MAX;

// The key and rank of each suffix of one partition.
struct Suffixes {
  std::array<int, kMaxParts + 1> key;
  std::array<size_t, kMaxParts + 1> rank;
};

class PartitionIndex {
 public:
  PartitionIndex(int length, int largest_size);

  int length() const { return length_; }

  // How many suffixes of this level have a smaller key.
  size_t below(int level, int key) const { return below_[level * stride_ + key]; }
  // How many partitions are smaller than `size`, and how many have that size.
  size_t start(int size) const { return below(0, size); }
  size_t count(int size) const { return start(size + 1) - start(size); }

  void locate(const Parts& parts, Suffixes& suffixes) const {
    suffixes.key[1] = suffixes.key[length_] = 0;
    suffixes.rank[1] = suffixes.rank[length_] = 0;
    size_t rank_within_key = 0;
    for (int level = length_ - 1, sum = 0; level >= 1; sum += parts[level--]) {
      // The suffixes ahead have the same key, and a next key smaller by a multiple of level + 1.
      const int next_key = suffixes.key[level + 1];
      if (next_key > level) {
        rank_within_key += below(level, next_key - level) - below(level, next_key - level - 1);
      }
      suffixes.key[level] = (level + 1) * parts[level] + sum;
      suffixes.rank[level] = below(level, suffixes.key[level]) + rank_within_key;
    }
  }

  // Steps to the lexicographically next partition of at most `limit`; false after the last.
  bool advance(Parts& parts, int& size, int limit) const {
    for (int i = length_ - 1; i >= 0; --i) {
      if (size < limit && (i == 0 || parts[i] < parts[i - 1])) {
        ++parts[i];
        ++size;
        return true;
      }
      size -= parts[i];
      parts[i] = 0;
    }
    return false;
  }

  int key(size_t tail) const { return keys_[tail]; }
  int tail_size(size_t tail) const { return tail_sizes_[tail]; }

  // For i >= 1: part i of a tail, and the tail with a box fewer or more there, or kNoTail.
  int part(size_t tail, int i) const { return parts_[slot(tail, i)]; }
  uint32_t down(size_t tail, int i) const { return down_[slot(tail, i)]; }
  uint32_t up(size_t tail, int i) const { return up_[slot(tail, i)]; }

  // The rank here of a tail of the partitions that have one part fewer.
  size_t from_shorter(size_t tail) const { return from_shorter_[tail]; }

  // The sizes and counts of only those partitions whose first two parts are equal: tails by key.
  PartitionIndex equal_top() const {
    PartitionIndex subset = *this;
    std::copy_n(&below_[stride_], stride_, subset.below_.begin());
    return subset;
  }

 private:
  size_t slot(size_t tail, int i) const { return tail * (length_ - 1) + i - 1; }
  void count_suffixes(int largest_size);
  void describe_tails(int largest_size);

  int length_;
  size_t stride_;
  std::vector<size_t> below_;
  std::vector<int> keys_, tail_sizes_, parts_;
  std::vector<uint32_t> down_, up_, from_shorter_;
};

struct Partition {
  int size;
  size_t tail;
};

inline int part_of(const PartitionIndex& partitions, Partition mu, int i) {
  return i ? partitions.part(mu.tail, i) : mu.size - partitions.tail_size(mu.tail);
}

// Takes a box from part i, if that leaves a partition.
inline bool remove_box(const PartitionIndex& partitions, Partition& mu, int i) {
  if (mu.size-- == 0) return false;
  if (i > 0) mu.tail = partitions.down(mu.tail, i);
  return mu.tail < partitions.count(mu.size);
}

// Adds a box to part i, if that gives a partition. The index must hold the next size.
inline bool add_box(const PartitionIndex& partitions, Partition& mu, int i) {
  if (i > 0) mu.tail = partitions.up(mu.tail, i);
  return mu.tail < partitions.count(++mu.size);
}

}  // namespace birkhoff::residue
