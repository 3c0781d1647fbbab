// Runs the residue kernel on published cases, for the sanitizers: on every vector path, with
// threads, and into its memory limit and an interrupt.
#include <cstdio>
#include <cstdlib>
#include <new>

#include "require.hpp"
#include "residue/evaluate.hpp"

using namespace birkhoff;
using namespace birkhoff::residue;

namespace {

constexpr uint32_t kPrime = 2147483647;
constexpr size_t kMemory = size_t{1} << 31;
const Monitor kGoOn{[](void*, double) { return true; }, nullptr};
const Monitor kStop{[](void*, double) { return false; }, nullptr};

// A table with equal rows and equal columns.
Integral uniform(int m, int n, bool leading, bool folded) {
  Integral integral{{{{m - 1}, {}}, {{n}, {}}}, leading, folded};
  for (int i = 0; i < m; ++i) integral.sides[kRow].sum_ranks.push_back(i * n);
  for (int j = 0; j <= n; ++j) integral.sides[kColumn].sum_ranks.push_back(j * m);
  return integral;
}

// A table whose margins are these, and one more row.
Integral distinct(const std::vector<uint32_t>& rows, const std::vector<uint32_t>& columns) {
  Integral integral;
  for (Side side : {kRow, kColumn}) {
    std::vector<uint32_t>& sums = integral.sides[side].sum_ranks = {0};
    for (uint32_t margin : side == kRow ? rows : columns) {
      integral.sides[side].group_sizes.push_back(1);
      for (size_t i = 0, count = sums.size(); i < count; ++i) sums.push_back(sums[i] + margin);
    }
  }
  return integral;
}

std::vector<Lane> lanes(int count, uint32_t row, uint32_t column) {
  return std::vector<Lane>(count, {kPrime, {{row}, {column}}});
}

void expect(const Outcome& outcome, uint64_t numerator, uint64_t denominator, const char* what) {
  for (uint64_t residue : outcome.residues) {
    require(residue * (denominator % kPrime) % kPrime == numerator % kPrime, what);
  }
}

template <class Error, class Function>
void expect_failure(Function function, const char* what) {
  try {
    function();
  } catch (const Error&) {
    return;
  }
  require(false, what);
}

}  // namespace

int main() {
  for (const std::string& simd : simd_paths()) {
    for (int width = widest_vector(simd); width >= 1; width /= 2) {
      for (bool folded : {false, true}) {
        const Resources resources{simd, width, 3, folded ? 1 : 2, kMemory};
        // Miller and Harrison, and Beck and Pixton.
        expect(evaluate(uniform(8, 8, false, folded), lanes(width + 1, 4, 4), resources, kGoOn),
               1455918295922650, 1, "H_8(4)");
        expect(evaluate(uniform(5, 5, true, folded), lanes(width + 1, 1, 1), resources, kGoOn),
               188723, 836911595520, "the volume of B_5");
      }
    }
  }

  // Tables, sheets and tiles, for every step that can have them.
  for (const std::string& simd : simd_paths()) {
    for (const Thresholds thresholds : {Thresholds{0, 1e300, 1e300}, Thresholds{SIZE_MAX, 0, 1e300},
                                        Thresholds{SIZE_MAX, 1e300, 0, 0}}) {
      const Resources resources{simd, 1, 2, 1, kMemory, thresholds};
      expect(evaluate(uniform(8, 8, false, true), lanes(1, 4, 4), resources, kGoOn),
             1455918295922650, 1, "H_8(4) with one lane");
      expect(evaluate(uniform(5, 5, true, false), lanes(1, 1, 1), resources, kGoOn), 188723,
             836911595520, "the volume of B_5 with one lane");
      expect(evaluate(uniform(8, 8, true, true), lanes(1, 1, 1), resources, kGoOn),
             evaluate(uniform(8, 8, true, false), lanes(2, 1, 1), {simd, 2, 1, 1, kMemory}, kGoOn)
                 .residues[0],
             1, "the volume of B_8 with one lane");
    }
  }

  // Distinct margins pull their results. The first table is that of Diaconis and Gangolli.
  for (const std::string& simd : simd_paths()) {
    for (int width : {1, 4}) {
      Resources resources{simd, width, 3, 1, kMemory, {0}};
      const Lane colours{kPrime, {{215, 93, 64}, {71, 108, 127, 286}}};
      expect(evaluate(distinct(colours.margins[kRow], colours.margins[kColumn]),
                      {size_t(width), colours}, resources, kGoOn),
             1225914276768514, 1, "the 4 x 4 table");
      const Lane lane{kPrime, {{81, 47, 30, 19, 7}, {5, 23, 38, 52, 71, 95}}};
      const Integral integral = distinct(lane.margins[kRow], lane.margins[kColumn]);
      const Outcome pulled = evaluate(integral, {size_t(width), lane}, resources, kGoOn);
      resources.thresholds.sums_for_pulling = 0;
      expect(pulled, evaluate(integral, {lane}, resources, kGoOn).residues[0], 1, "a 6 x 6 table");
    }
  }

  const std::string simd = simd_paths()[0];
  Resources resources{simd, widest_vector(simd), 4, 1, kMemory};
  // OEIS A172743 and A001500; the second has buffers large enough to be mapped and reused.
  expect(evaluate(uniform(3, 20, false, false), lanes(3, 20, 3), resources, kGoOn),
         901154863603211665, 1, "a 3 x 20 table");
  const Integral large = uniform(10, 10, false, true);
  expect(evaluate(large, lanes(8, 3, 3), resources, kGoOn), 523853880779443200, 1, "H_10(3)");

  // The remainder against the route without it.
  expect(evaluate(uniform(9, 9, true, true), lanes(2, 1, 1), resources, kGoOn),
         evaluate(uniform(9, 9, true, false), lanes(1, 1, 1), resources, kGoOn).residues[0], 1,
         "the volume of B_9");

  expect_failure<Stopped>([&] { evaluate(large, lanes(64, 2, 2), resources, kStop); }, "a stop");
  resources.memory = 2 << 20;
  expect_failure<std::bad_alloc>([&] { evaluate(large, lanes(16, 2, 2), resources, kGoOn); },
                                 "the memory limit");
  std::puts("residue kernel: all checks passed");
}
