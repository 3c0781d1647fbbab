// The polynomial P(u, v) that a cluster of r rows and c columns leaves in the integrand.
//
// A *layer* is its part of one degree d, in the basis s_mu s_lambda, where mu belongs to the
// *major* side and lambda to the minor one. It has one row for each tail of mu. A row has one
// *block* for each size q of lambda, and the first part of mu takes up what remains of d.
// An entry holds one residue for each (prime, t) pair of the run.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "common/memory.hpp"
#include "partition_index.hpp"
#include "slabs.hpp"

namespace birkhoff::residue {

enum Side : uint8_t { kRow, kColumn };

inline Side opposite(Side side) { return side == kRow ? kColumn : kRow; }

// The sizes of the table and of a cluster in it, by side.
struct Shape {
  int table[2];
  int cluster[2];

  int remaining(Side side) const { return table[side] - cluster[side]; }
  int pole_order(Side side) const { return cluster[opposite(side)]; }
  int length(Side side) const { return std::min(remaining(side), pole_order(side)); }
  int degree() const {
    const bool has_variables = remaining(kRow) + remaining(kColumn) > 0;
    return has_variables ? (cluster[kRow] - 1) * (cluster[kColumn] - 1) : 0;
  }
  // Whether absorbing a variable of this side brings a factor -1.
  bool negates(Side side) const { return side == kColumn && cluster[kRow] % 2; }
  Shape with(Side side) const {
    Shape grown = *this;
    ++grown.cluster[side];
    return grown;
  }
};

struct Basis {
  const PartitionIndex* major;
  const PartitionIndex* minor;
};

// Vectors along a row may reach so many bytes past the last entry of an array.
constexpr size_t kOverrun = 64;

// Without a major part, a layer uses only the last block of its one row.
inline size_t first_in_use(Basis basis, int degree) {
  return basis.major->length() ? 0 : basis.minor->start(degree);
}

// Where the rows start if there is one for each suffix of mu of some level. Their lengths are
// rounded up to a `granule`, which is a power of two.
class Rows {
 public:
  Rows() = default;
  Rows(Basis basis, int level, int degree) { lay_out(basis, level, degree); }

  void lay_out(Basis basis, int level, int degree, size_t granule = 1) {
    by_key_.resize(degree + 1);
    size_ = 0;
    for (int key = 0; key <= degree; ++key) {
      const size_t first = basis.major->below(level, key);
      const size_t length = (basis.minor->start(degree - key + 1) + granule - 1) & -granule;
      by_key_[key] = {size_ - first * length, length};
      size_ += (basis.major->below(level, key + 1) - first) * length;
    }
  }

  size_t size() const { return size_; }
  size_t bytes(size_t entry_bytes) const { return size_ * entry_bytes + kOverrun; }
  size_t offset(int key, size_t rank) const {
    return by_key_[key].origin + rank * by_key_[key].length;
  }

 private:
  struct Run {
    size_t origin, length;
  };
  std::vector<Run> by_key_;
  size_t size_ = 0;
};

// The rows of `rows` consecutive major partitions of one size, in a polynomial with all degrees up
// to some bound.
struct Tile {
  Tile(Basis basis, int degree, int mu_size, size_t first_tail, int row_count = 1)
      : size(mu_size),
        tail(first_tail),
        rows(row_count),
        blocks(basis.minor->length() ? degree - size + 1 : 1),
        entries(basis.minor->start(degree - size + 1)) {}

  int size;
  size_t tail;
  int rows, blocks;
  size_t entries;
};

// Visits the major partitions of a polynomial with all degrees up to `degree`, lexicographically.
struct RowCursor {
  RowCursor(Basis pair, int top) : basis(pair), degree(top) {
    basis.major->locate(parts, suffixes);
  }

  void advance() {
    valid = basis.major->advance(parts, size, degree);
    basis.major->locate(parts, suffixes);
  }
  size_t tail() const { return suffixes.rank[1]; }
  Tile tile() const { return {basis, degree, size, tail()}; }

  Basis basis;
  int degree;
  Parts parts{};
  int size = 0;
  Suffixes suffixes;
  bool valid = true;
};

class Layer {
 public:
  Layer(Basis basis, int degree, size_t entry_bytes, Budget& budget)
      : basis_(basis),
        degree_(degree),
        own_rows_(std::make_unique<Rows>(basis, 1, degree)),
        rows_(own_rows_.get()),
        entries_(budget, rows_->bytes(entry_bytes)) {}
  // For rows that were laid out before, and outlive the layer.
  Layer(Basis basis, int degree, const Rows& rows, Slice entries)
      : basis_(basis), degree_(degree), rows_(&rows), entries_(std::move(entries)) {}

  Basis basis() const { return basis_; }
  int degree() const { return degree_; }
  size_t size() const { return rows_->size(); }

  template <class Entry>
  Entry* in_use() const {
    return entries_.as<Entry>() + first_in_use(basis_, degree_);
  }
  template <class Entry>
  Entry* row(size_t tail) const {
    return entries_.as<Entry>() + rows_->offset(basis_.major->key(tail), tail);
  }
  template <class Entry>
  Entry* block(size_t tail, int q) const {
    return row<Entry>(tail) + basis_.minor->start(q);
  }

 private:
  Basis basis_;
  int degree_;
  std::unique_ptr<Rows> own_rows_;
  const Rows* rows_;
  Slice entries_;
};

// A polynomial with all degrees up to `degree`. It has one row for each mu, by size and tail.
class Expansion {
 public:
  Expansion(Basis pair, int top, size_t entry_bytes, Budget& budget)
      : basis(pair), degree(top), origins_(1, 0) {
    for (int size = 0; size <= degree; ++size) {
      origins_.push_back(origins_.back() + basis.major->count(size) * length(size));
    }
    entries_ = Buffer(budget, origins_.back() * entry_bytes + kOverrun);
  }

  const Basis basis;
  const int degree;

  template <class Entry>
  Entry* row(int size, size_t tail) const {
    return entries_.as<Entry>() + origins_[size] + tail * length(size);
  }

 private:
  size_t length(int size) const { return basis.minor->start(degree - size + 1); }

  std::vector<size_t> origins_;
  Buffer entries_;
};

struct State {
  Side major;
  // By increasing degree. Only the last is present unless a divisor of the lift vanished.
  std::vector<Layer> layers;
};

}  // namespace birkhoff::residue
