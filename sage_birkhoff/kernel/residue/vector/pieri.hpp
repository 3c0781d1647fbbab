// The Pieri rule: one row divided by prod (1 - v_k), block after block.
//
// With S_L the input and S_0 the output,
//     S_i[lambda] = S_{i+1}[lambda] + S_i[lambda minus a box in part i].
// Each S_i is kept for one size of lambda only, and is updated in place from the last tail down.

template <class Simd>
class Pieri {
 public:
  using Word = typename Simd::Word;

  // Yields the entries of one row: blocks in order from q = 0, and in each the tails backwards.
  template <int kLength>
  struct Source {
    Row<Simd> input;
    Word* sums;
    size_t tails;
    const uint32_t* sources;
    int length;
    const Word* terms = nullptr;

    void begin_block(int q, const Block& block) {
      terms = q < input.blocks ? input.entries + block.start : nullptr;
      for (size_t j = block.previous_count; j < block.count; ++j) sums[j] = Word{};
    }
    Word entry(const Field<Simd>& field, size_t j) const {
      Word sum = terms ? terms[j] : Word{};
      const uint32_t* source = sources + j * parts();
      for (int i = parts() - 1; i >= 1; --i) {
        prefetch(sums, source[i] - kLead);
        sums[i * tails + j] = sum = field.add(sum, sums[source[i]]);
      }
      return sums[j] = field.add(sum, sums[j]);
    }
    int parts() const { return kLength ? kLength : length; }
  };

  // Each S_i lies by itself, so that it is read in order. One zero follows them.
  void begin(const PartitionIndex& partitions, int degree, Budget& budget) {
    length_ = stride(partitions);
    // An odd length keeps them out of each other's cache sets.
    tails_ = widest_block(partitions, degree) | 1;
    const size_t end = tails_ * length_;
    storage_.reserve(budget, (end + 1) * sizeof(Word));
    storage_.as<Word>()[end] = Word{};
    sources_.resize(end);
    for (size_t j = 0; j < widest_block(partitions, degree); ++j) {
      for (int i = 1; i < length_; ++i) {
        const uint32_t down = partitions.down(j, i);
        sources_[j * length_ + i] = down == kNoTail ? end : i * tails_ + down;
      }
    }
  }

  template <int kLength>
  Source<kLength> divide(Row<Simd> row) const {
    return {row, storage_.as<Word>(), tails_, sources_.data(), length_};
  }

 private:
  // How many entries ahead memory is fetched.
  static constexpr size_t kLead = 12;

  int length_ = 1;
  size_t tails_ = 0;
  Buffer storage_;
  std::vector<uint32_t> sources_;
};
