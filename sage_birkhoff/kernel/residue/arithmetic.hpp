// The boundary between the scheduler and the code that is compiled once for each vector type.
// It includes the standard headers which that code needs.
#pragma once

#include <cstring>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "common/aligned.hpp"
#include "common/simd.hpp"
#include "common/worker.hpp"
#include "program.hpp"

namespace birkhoff::residue {

// One evaluation of the integral.
struct Lane {
  uint32_t prime;
  // The margin of each group modulo the prime, by side.
  std::vector<uint32_t> margins[2];
};

// The operations on states, for one vector of lanes. It has scratch space, so threads do not share
// one; they do share states.
class Arithmetic : public CacheAligned {
 public:
  virtual ~Arithmetic() = default;

  // The sum has the side of the step as its major side.
  virtual State sum(const Step& step, const std::vector<const State*>& terms) = 0;
  // The input's major side must be that of the step. The result may not be read before `finish`.
  virtual State act(const Step& step, const State* input) = 0;
  virtual void finish() {}
  virtual bool has_batches() const { return false; }
  // Tries to leave a step's result to be added to that of the next, so that they share one lift.
  // The next step absorbs a variable of the same side from one layer, and reaches the same state.
  virtual bool carry(const Step&, const State& /*input*/) { return false; }
};

// `lanes` may be fewer than the width.
using ArithmeticFactory = std::unique_ptr<Arithmetic> (*)(const Program& program, const Lane* lanes,
                                                          int count, Worker& worker);

// Each returns nullptr for a width that it does not have.
ArithmeticFactory portable_arithmetic(int width);
ArithmeticFactory avx2_arithmetic(int width);
ArithmeticFactory avx512_arithmetic(int width);
// For one lane, with tiles of `width` rows.
ArithmeticFactory avx2_tiles(int width);
ArithmeticFactory avx512_tiles(int width);

}  // namespace birkhoff::residue
