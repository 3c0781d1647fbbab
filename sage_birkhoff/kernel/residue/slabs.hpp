// Memory for the many small states of a table with distinct margins.
//
// The sums or results that belong to one variable are used up in about the order in which they were
// made. So they are cut from slabs, one after the other, and a slab is freed with the last of its
// states. This spares the allocator a heap with 100,000 holes, and lets the system use large pages.
#pragma once

#include <memory>

#include "common/memory.hpp"

namespace birkhoff::residue {

// Bytes on a cache-line boundary, in a buffer of their own or in a slab.
class Slice {
 public:
  Slice(Budget& budget, size_t bytes) : own_(budget, bytes), data_(own_.as<char>()) {}
  Slice(std::shared_ptr<Buffer> slab, size_t offset)
      : slab_(std::move(slab)), data_(slab_->as<char>() + offset) {}

  template <class T>
  T* as() const {
    return static_cast<T*>(data_);
  }

 private:
  Buffer own_;
  std::shared_ptr<Buffer> slab_;
  void* data_;
};

// The slabs from which one thread cuts, one for each stream of results.
class Slabs {
 public:
  Slabs(Budget& budget, int threads) : budget_(budget), threads_(threads) {}

  // For the input or the result of absorbing a variable of this group.
  Slice cut(bool is_column, size_t group, size_t bytes) {
    // States are left in the order of their rows, so the results of all columns go together.
    const size_t stream = is_column ? 0 : 1 + group;
    bytes = (bytes + kCacheLine - 1) & -kCacheLine;
    Open& open = open_[stream % kStreams];
    if (bytes > open.left) {
      // Slabs that are partly empty should stay a small part of the memory.
      size_t size = kSmallest;
      while (size < kLargest && size * threads_ * 256 < budget_.peak()) size *= 2;
      if (size < 8 * bytes) return {budget_, bytes};
      open = {};
      open = {std::make_shared<Buffer>(budget_, size), 0, size};
    }
    const size_t offset = open.used;
    open.used += bytes;
    open.left -= bytes;
    return {open.slab, offset};
  }

 private:
  static constexpr size_t kCacheLine = 64, kStreams = 16, kSmallest = 1 << 13, kLargest = 1 << 22;

  struct Open {
    std::shared_ptr<Buffer> slab;
    size_t used = 0, left = 0;
  };

  Budget& budget_;
  const size_t threads_;
  Open open_[kStreams];
};

}  // namespace birkhoff::residue
