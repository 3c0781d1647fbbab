// The branching rule: a homogeneous P(u, w) at w = 1, one row at a time.
//
// Expanding the bialternant along w gives
//     s_mu(u, 1) = sum_i (-1)^i s_nu(u) / prod (1 - u_j),
//     nu = (mu_0 + 1, ..., mu_{i-1} + 1, mu_{i+1}, ...).
// In one degree each nu comes from one mu at most. The division is a running sum along each part
// of nu, the last part first. As rows come in lexicographic order, the sum along part i keeps one
// row for each suffix of level i + 1.

template <class Lanes>
class Branching {
 public:
  using Simd = typename Lanes::Simd;
  using Word = typename Simd::Word;
  using Entry = typename Lanes::Entry;

  void begin(const Layer& input, Basis output, Budget& budget) {
    input_ = &input;
    output_ = output;
    size_t entries = 0;
    for (int i = 0; i < stride(*output.major); ++i) {
      rows_[i].lay_out(output, i + 1, input.degree(), kStep);
      origins_[i] = entries;
      entries += rows_[i].size();
    }
    storage_.reserve(budget, entries * sizeof(Entry) + kOverrun);
  }

  // The coefficients of s_nu s_lambda for all lambda. They vanish past the input's degree.
  EntryRow<Lanes> row(const Field<Simd> field, const RowCursor& nu) {
    const int room = input_->degree() - nu.size, last = stride(*output_.major) - 1;
    if (room < 0) return {nullptr, 0};
    const size_t entries = output_.minor->start(room + 1);
    Entry* sums[kMaxParts];
    bool continues[kMaxParts];
    for (int i = 0; i <= last; ++i) {
      sums[i] = storage_.as<Entry>() + origins_[i] +
                rows_[i].offset(nu.suffixes.key[i + 1], nu.suffixes.rank[i + 1]);
      continues[i] = nu.parts[i] > nu.parts[i + 1];
    }

    // Rows are short and far apart, so their first entries are asked for all at once.
    for (size_t j = 0; j < std::min(entries, kLead); j += kStep) prefetch(sums[0], j);
    if (!continues[last]) std::memset(sums[last], 0, entries * sizeof(Entry));
    for (int i = 0; i <= output_.major->length(); ++i) gather(field, nu.parts, i, room, sums[last]);

    const Entry* second = sums[std::min(last, 1)];
    for (size_t j = 0; last > 0 && j < entries; j += kStep) {
      prefetch(sums[0], j + kLead);
      prefetch(second, j + kLead);
      Word sum = load<Word>(sums[last] + j);
      for (int i = last - 1; i >= 0; --i) {
        if (continues[i]) sum = field.add(sum, load<Word>(sums[i] + j));
        // Only a row with one more box in this part would read it again.
        if (i == 0 || continues[i - 1]) store(sums[i] + j, sum);
      }
    }
    return {sums[0], room + 1};
  }

 private:
  // Adds the terms of those mu that become nu when they lose part i.
  void gather(const Field<Simd>& field, const Parts& nu, int i, int room, Entry* sums) const {
    const PartitionIndex &major = *input_->basis().major, &minor = *input_->basis().minor;
    const int length = output_.major->length();
    const int largest = i ? std::min(room + i, nu[i - 1] - 1) : room, smallest = std::max(nu[i], i);
    if (largest < smallest) return;
    if (major.length() == length && (i == length || nu[length - 1] > 0)) return;

    Parts mu;
    for (int j = 0; j <= length; ++j) mu[j] = j < i ? nu[j] - 1 : j == i ? largest : nu[j - 1];
    Suffixes suffixes;
    major.locate(mu, suffixes);
    const int first = room + i - largest, last = minor.length() ? room + i - smallest : 0;
    auto next = [&](size_t tail) { return i ? major.down(tail, i) : tail; };

    size_t tail = suffixes.rank[1];
    const Entry* blocks[kBlocksAhead];
    const bool is_padded = &minor != output_.minor;
    for (int begin = first; begin <= last; begin += kBlocksAhead) {
      const int end = std::min(begin + kBlocksAhead, last + 1);
      for (int q = begin; q < end; ++q) {
        const Entry* terms = blocks[q - begin] = input_->block<Entry>(tail, q);
        for (size_t j = 0; j < std::min(minor.count(q), kLead); j += kStep) prefetch(terms, j);
        if (q < last) tail = next(tail);
      }
      for (int q = begin; q < end; ++q) {
        add_block(field, blocks[q - begin], minor.count(q), i % 2, is_padded,
                  sums + output_.minor->start(q));
      }
    }
  }

  static Word add(const Field<Simd>& field, bool negated, Word sum, Word term) {
    return negated ? field.subtract(sum, term) : field.add(sum, term);
  }

  void add_block(const Field<Simd> field, const Entry* terms, size_t count, bool negated,
                 bool is_padded, Entry* sums) const {
    if (is_padded) {
      for (size_t j = 0; j < count; ++j) {
        Entry& sum = sums[output_.minor->from_shorter(j)];
        sum = Lanes::entry_of(add(field, negated, Word{} + sum, Word{} + terms[j]));
      }
      return;
    }
    for (size_t j = 0; j < count; j += kStep) {
      if (j + kLead < count) prefetch(terms, j + kLead);
      store(sums + j,
            add(field, negated, load<Word>(sums + j), load_first<Word>(terms + j, count - j)));
    }
  }

  // The entries in one vector, and how many entries and blocks ahead memory is fetched.
  static constexpr size_t kStep = sizeof(Word) / sizeof(Entry), kLead = 32 * kStep;
  static constexpr int kBlocksAhead = 32;

  const Layer* input_ = nullptr;
  Basis output_{};
  Rows rows_[kMaxParts];
  size_t origins_[kMaxParts] = {};
  Buffer storage_;
};
