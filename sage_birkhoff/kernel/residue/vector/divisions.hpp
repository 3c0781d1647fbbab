// The branching rule and Pieri's rule on sheets: the signed copy divided by prod (1 - u_j) and by
// prod (1 - v_k). As in pieri.hpp, each factor is a running sum along one part,
//     S_i[mu, lambda] = S_{i+1}[mu, lambda] + S_i[the same minus a box in part i].
// Each S_i is kept for one degree, and updated in place from the end.

template <class Simd>
class Divisions {
 public:
  using Word = typename Simd::Word;

  // The running sums take the memory after `lifted`, a sheet of the result's degree.
  Divisions(const Layer& input, Basis basis, int degree, Sheet<Simd> lifted, Worker& worker)
      : major_(*basis.major),
        input_degree_(input.degree()),
        numerator_(input, basis, worker),
        major_origins_(sheet_origins(basis, input.degree(), Simd::kWidth, worker.budget)),
        minor_size_(sheet_vectors(basis, degree, Simd::kWidth)),
        major_size_(sheet_vectors(basis, input.degree(), Simd::kWidth)),
        minor_sums_{lifted.words + minor_size_, lifted.origins},
        major_sums_{minor_sums_.words + basis.minor->length() * minor_size_, major_origins_.data()},
        zeros_(major_sums_.words + major_.length() * major_size_) {
    std::memset(zeros_, 0, row_vectors(basis, degree, Simd::kWidth) * sizeof(Word));
  }

  // Returns the next line of the quotient.
  template <int kLength>
  const Word* next(const Field<Simd>& field, const Line& line, Segments<Simd, kLength> segments) {
    // The branching rule divides exactly, so it leaves nothing past the degree of the input.
    const Word* terms = line.degree > input_degree_ ? zeros_ : branch(field, line, segments);
    if (segments.parts() == 0) return terms;
    Word* first = minor_sums_.row(line.tail);
    const size_t copy = minor_size_;
    for (size_t s = line.segments; s-- > 0;) {
      Word sum = terms[s];
      for (int i = segments.parts() - 1; i >= 0; --i) {
        Word* sums = first + i * copy;
        sums[s] = sum = field.add(sum, segments.neighbours(sums, s, i));
      }
    }
    return first;
  }

 private:
  template <class Table>
  [[gnu::always_inline]] const Word* branch(const Field<Simd>& field, const Line& line,
                                            Table segments) {
    const Word* terms = numerator_.line(field, line);
    const size_t copy = major_size_;
    const long length = major_.length();
    const Word* parents[kMaxParts];
    for (long i = 1; i < length; ++i) {
      const uint32_t parent = major_.down(line.tail, i);
      parents[i] = parent == kNoTail ? zeros_ : major_sums_.row(parent) + i * copy;
    }
    const Word last_block = Word{} + uint32_t(line.last_block);
    Word* first = major_sums_.row(line.tail);
    for (size_t s = 0; s < line.segments; ++s) {
      Word sum = terms[s];
#pragma GCC unroll 1
      for (long i = length - 1; i >= 1; --i) {
        first[i * copy + s] = sum = field.add(sum, parents[i][s]);
      }
      first[s] = field.add(sum, segments.before_block(first[s], s, last_block));
    }
    return first;
  }

  const PartitionIndex& major_;
  const int input_degree_;
  SignedCopy<Simd> numerator_;
  const Array<size_t> major_origins_;
  const size_t minor_size_, major_size_;
  // The sheet of part 0 on each side, which those of the other parts follow.
  const Sheet<Simd> minor_sums_, major_sums_;
  Word* const zeros_;
};
