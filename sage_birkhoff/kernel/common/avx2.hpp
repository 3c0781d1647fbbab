// The vector types X86<Ymm> and X86<Xmm>, of 8 and 4 lanes.
// Like field.hpp, this is included inside an unnamed namespace: see simd.hpp.

#include "x86.hpp"

struct Ymm {
  static constexpr int kWidth = 8;
  typedef uint32_t Word __attribute__((vector_size(32), aligned(32)));
  typedef uint64_t Pairs __attribute__((vector_size(32), aligned(32)));

  static bool has_zero(Word a) { return _mm256_movemask_ps(__m256(a == 0)); }
  static Pairs multiply_even(Word a, Word b) {
    return Pairs(_mm256_mul_epu32(__m256i(a), __m256i(b)));
  }
  static Word odd_to_even(Word a) { return Word(_mm256_movehdup_ps(__m256(a))); }
  static Word blend_odd(Word even, Word odd) {
    return Word(_mm256_blend_epi32(__m256i(even), __m256i(odd), 0xAA));
  }

  static Word widen(const uint16_t* halves) {
    return Word(_mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(halves))));
  }
  // As in avx512.hpp.
  static Word pick(Word a, Word picks) {
    return Word(_mm256_permutevar8x32_ps(__m256(a), __m256i(picks))) & ~Word(picks == 0);
  }
  static Word pick(Word a, Word b, Word picks) {
    const __m256 first = __m256(pick(a, picks));
    const __m256 second = _mm256_permutevar8x32_ps(__m256(b), __m256i(picks));
    return Word(_mm256_blendv_ps(first, second, __m256(picks << 28)));
  }
};

struct Xmm {
  static constexpr int kWidth = 4;
  typedef uint32_t Word __attribute__((vector_size(16)));
  typedef uint64_t Pairs __attribute__((vector_size(16)));

  static bool has_zero(Word a) { return _mm_movemask_ps(__m128(a == 0)); }
  static Pairs multiply_even(Word a, Word b) {
    return Pairs(_mm_mul_epu32(__m128i(a), __m128i(b)));
  }
  static Word odd_to_even(Word a) { return Word(_mm_movehdup_ps(__m128(a))); }
  static Word blend_odd(Word even, Word odd) {
    return Word(_mm_blend_epi32(__m128i(even), __m128i(odd), 0xA));
  }
};
