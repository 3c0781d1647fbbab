// The vector type X86<Zmm>, of 16 lanes.
// Like field.hpp, this is included inside an unnamed namespace: see simd.hpp.

#include "x86.hpp"

struct Zmm {
  static constexpr int kWidth = 16;
  typedef uint32_t Word __attribute__((vector_size(64), aligned(64)));
  typedef uint64_t Pairs __attribute__((vector_size(64), aligned(64)));

  // The masked forms compile to the plain instructions, without a false warning from GCC 12.
  static bool has_zero(Word a) { return _mm512_testn_epi32_mask(__m512i(a), __m512i(a)); }
  static Pairs multiply_even(Word a, Word b) {
    return Pairs(_mm512_maskz_mul_epu32(0xFF, __m512i(a), __m512i(b)));
  }
  static Word odd_to_even(Word a) { return Word(_mm512_maskz_movehdup_ps(0xFFFF, __m512(a))); }
  static Word blend_odd(Word even, Word odd) {
    return Word(_mm512_mask_blend_epi32(0xAAAA, __m512i(even), __m512i(odd)));
  }

  static Word widen(const uint16_t* halves) {
    const __m256i narrow = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(halves));
    return Word(_mm512_maskz_cvtepu16_epi32(0xFFFF, narrow));
  }
  // The lanes of a, and then of b, that the low bits of `picks` name, or 0 where a pick is 0.
  static Word pick(Word a, Word picks) {
    const __m512i lanes = __m512i(picks);
    const __mmask16 present = _mm512_test_epi32_mask(lanes, lanes);
    return Word(_mm512_maskz_permutexvar_epi32(present, lanes, __m512i(a)));
  }
  static Word pick(Word a, Word b, Word picks) {
    const __m512i lanes = __m512i(picks);
    const __mmask16 present = _mm512_test_epi32_mask(lanes, lanes);
    return Word(_mm512_maskz_permutex2var_epi32(present, __m512i(a), lanes, __m512i(b)));
  }
};
