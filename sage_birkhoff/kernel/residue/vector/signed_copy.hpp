// The numerator of the branching rule in branching.hpp, one degree e at a time. If the input has
// degree e + w, the term of nu comes with the sign (-1)^i from the only partition
//     mu = (nu_0 - 1, ..., nu_{i-1} - 1, w + i, nu_i, ...).
// For i >= 1 its tail does not depend on nu_0, so a row of the input serves a whole row.

template <class Simd>
class SignedCopy {
 public:
  using Word = typename Simd::Word;
  using Entry = uint32_t;

  SignedCopy(const Layer& input, Basis output, Worker& worker)
      : padded_(pad(input, *output.minor, worker)),
        input_(padded_ ? *padded_ : input),
        output_(output),
        origins_(worker.array<Origin>(widest_block(*output.major, input.degree()))),
        row_(worker.budget,
             output.minor->start(input.degree() + 1) * sizeof(Entry) + 2 * sizeof(Word)) {}

  // Each row must be asked for in all its degrees, from the lowest on.
  const Word* line(const Field<Simd>& field, const Line& line) {
    const PartitionIndex &major = *output_.major, &minor = *output_.minor;
    const int w = input_.degree() - line.degree, length = major.length();
    const int second = length >= 2 ? major.part(line.tail, 1) : 0;
    Word* row = row_.as<Word>();
    Origin& origin = origins_[line.tail];
    const bool has_all_parts = input_.basis().major->length() > length;
    const bool is_too_long = !has_all_parts && length >= 2 && major.part(line.tail, length - 1);

    int i = 1;
    while (i < length && w + i < major.part(line.tail, i)) ++i;
    const bool is_row = i == 1 || w + i < major.part(line.tail, i - 1);
    // Block q has nu_0 = second + last_block - q, which must exceed w + 1.
    const int blocks = std::min(second + line.last_block - w - 1, line.last_block + 1);
    size_t s = 0;
    if (is_row && blocks > 0 && i < length + has_all_parts && !is_too_long) {
      origin.tail = origin.part == i ? input_.basis().major->down(origin.tail, i)
                                     : locate(line.tail, i, w + i);
      origin.part = i;
      const Entry* terms = input_.row<Entry>(origin.tail);
      for (const size_t count = minor.start(blocks); s * Simd::kWidth < count; ++s) {
        const Word word = load_first<Word>(terms + s * Simd::kWidth, count - s * Simd::kWidth);
        row[s] = i % 2 ? field.negate(word) : word;
      }
    }
    for (; s < line.segments; ++s) row[s] = Word{};
    if (w >= second && !is_too_long) copy_blocks(line, second, w, origin);
    return row;
  }

 private:
  // What is known of the rows of the input that serve one row.
  struct Origin {
    // The last one with i >= 1.
    int part = 0;
    uint32_t tail = 0;
    // For i = 0: the rank of nu among the input's tails of its key, which nu_0 does not change.
    uint32_t rank = kNoTail;
  };

  // The terms with i = 0. Each block overwrites what the one before it has spilled.
  void copy_blocks(const Line& line, int second, int w, Origin& origin) {
    const PartitionIndex &inputs = *input_.basis().major, &minor = *output_.minor;
    const int tail_size = output_.major->tail_size(line.tail);
    const int largest = inputs.length() == 1 ? 0 : std::min(w, second + line.last_block);
    const int smallest = minor.length() ? second : second + line.last_block;
    if (largest < smallest) return;
    if (origin.rank == kNoTail) {
      origin.rank = locate(line.tail, 0, second) - inputs.below(1, 2 * second + tail_size);
    }
    for (int first = largest; first >= smallest; --first) {
      const int q = second + line.last_block - first;
      const size_t tail = inputs.below(1, 2 * first + tail_size) + origin.rank;
      const Entry* terms = input_.block<Entry>(tail, q);
      Entry* out = row_.as<Entry>() + minor.start(q);
      for (size_t j = 0, count = minor.count(q); j < count; j += Simd::kWidth) {
        store(out + j, load<Word>(terms + j));
      }
    }
  }

  // The tail of mu, if part max(i, 1) of it is the one that is inserted.
  size_t locate(size_t tail, int i, int inserted) const {
    const PartitionIndex& major = *output_.major;
    const int place = std::max(i, 1);
    Parts mu{};
    mu[place] = inserted;
    for (int j = 1; j < major.length(); ++j) {
      mu[j < place ? j : j + 1] = major.part(tail, j) - (j < place);
    }
    Suffixes suffixes;
    input_.basis().major->locate(mu, suffixes);
    return suffixes.rank[1];
  }

  // The same layer with room for one more part in lambda, if it needs that.
  static std::optional<Layer> pad(const Layer& input, const PartitionIndex& minor, Worker& worker) {
    const auto [major, shorter] = input.basis();
    if (shorter == &minor) return {};
    Layer padded({major, &minor}, input.degree(), sizeof(Entry), worker.budget);
    std::fill_n(padded.row<Entry>(0), padded.size(), 0);
    for (size_t tail = 0; tail < widest_block(*major, input.degree()); ++tail) {
      for (int q = 0; q <= input.degree() - major->key(tail); ++q) {
        const Entry* terms = input.block<Entry>(tail, q);
        Entry* out = padded.block<Entry>(tail, q);
        for (size_t j = 0; j < shorter->count(q); ++j) out[minor.from_shorter(j)] = terms[j];
        worker.tick(shorter->count(q));
      }
    }
    return padded;
  }

  const std::optional<Layer> padded_;
  const Layer& input_;
  const Basis output_;
  Array<Origin> origins_;
  const Buffer row_;
};
