// A *sheet* is a layer for one (prime, t) pair whose rows are padded to whole vectors. It can hold
// any degree up to its own, in the first blocks of its rows. What lies after them is arbitrary.
// Sizes are in vectors of `width` entries.
#pragma once

#include "state.hpp"

namespace birkhoff::residue {

inline size_t row_vectors(Basis basis, int last_block, size_t width) {
  return (basis.minor->start(last_block + 1) + width - 1) / width;
}

// An odd size keeps consecutive sheets out of each other's cache sets.
inline size_t sheet_vectors(Basis basis, int degree, size_t width) {
  Rows rows;
  rows.lay_out(basis, 1, degree, width);
  return rows.size() / width | 1;
}

// Where each row starts.
inline Array<size_t> sheet_origins(Basis basis, int degree, size_t width, Budget& budget) {
  Array<size_t> origins(basis.major->below(1, degree + 1), BudgetAllocator<size_t>(&budget));
  size_t tail = 0, origin = 0;
  for (int key = 0; key <= degree; ++key) {
    const size_t length = row_vectors(basis, degree - key, width);
    for (; tail < basis.major->below(1, key + 1); origin += length) origins[tail++] = origin;
  }
  return origins;
}

}  // namespace birkhoff::residue
