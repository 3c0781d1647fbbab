// The sheets of sheet_layout.hpp, and the ways through them.

// A *line* is the part of a row that one degree uses. This visits them from the last tail down, so
// that each comes before its parents.
class Line {
 public:
  Line(Basis basis, int top, size_t width)
      : degree(top),
        tail(widest_block(*basis.major, top)),
        basis_(basis),
        width_(width),
        first_of_key_(tail) {}

  // Also precedes the first line. Returns false after the last.
  bool advance() {
    if (tail == 0) return false;
    if (tail-- > first_of_key_) return true;
    const int key = basis_.major->key(tail);
    first_of_key_ = basis_.major->below(1, key);
    last_block = degree - key;
    segments = row_vectors(basis_, last_block, width_);
    return true;
  }

  const int degree;
  size_t tail;
  int last_block = 0;
  size_t segments = 0;

 private:
  const Basis basis_;
  const size_t width_;
  size_t first_of_key_;
};

template <class Simd>
struct Sheet {
  using Word = typename Simd::Word;

  Word* words;
  const size_t* origins;

  Word* row(size_t tail) const { return words + origins[tail]; }

  void read(const Layer& layer) const {
    for (Line line(layer.basis(), layer.degree(), Simd::kWidth); line.advance();) {
      const uint32_t* entries = layer.row<uint32_t>(line.tail);
      Word* out = row(line.tail);
      for (size_t s = 0; s < line.segments; ++s) out[s] = load<Word>(entries + s * Simd::kWidth);
    }
  }
  // Each row overwrites what the one before it has spilled.
  void write(const Layer& layer) const {
    const auto [major, minor] = layer.basis();
    uint32_t* out = layer.row<uint32_t>(0);
    for (size_t tail = 0; tail < widest_block(*major, layer.degree()); ++tail) {
      const size_t entries = minor->start(layer.degree() - major->key(tail) + 1);
      const Word* in = row(tail);
      for (size_t j = 0; j < entries; j += Simd::kWidth) store(out + j, *in++);
      out += entries;
    }
  }
};

// A table of windows, for lambda with kLength parts, or with any number if that is 0.
template <class Simd, int kLength>
class Segments {
 public:
  using Word = typename Simd::Word;
  using Wide = typename Simd::Wide;

  explicit Segments(const Windows& windows)
      : sizes_(windows.sizes.data()),
        starts_(windows.starts.data()),
        picks_(windows.picks.data()),
        length_(windows.length) {}

  int parts() const { return kLength ? kLength : length_; }
  Word sizes(size_t s) const { return Simd::widen(sizes_ + s * Simd::kWidth); }

  // In a line's last block the first two parts of mu are equal. So the first cannot lose a box, and
  // the second cannot gain one. This clears those lanes.
  Word before_block(Word entries, size_t s, Word last_block) const {
    return sizes(s) != last_block ? entries : Word{};
  }

  // The neighbours of segment s along one part, or 0.
  Word neighbours(const Word* row, size_t s, int part) const {
    const uint32_t* entries = reinterpret_cast<const uint32_t*>(row);
    const Windows::Starts& starts = starts_[s * parts() + part];
    const Word first = load<Word>(entries + starts.first);
    if (__builtin_expect(starts.first == starts.second, true)) {
      return Simd::pick(first, picks(s, part));
    }
    return Simd::pick(first, load<Word>(entries + starts.second), picks(s, part));
  }

  // The sum of all its neighbours, with the weights offset + content.
  Wide boxes(const Word* row, size_t s, Word offset) const {
    Wide sum{};
    for (int i = 0; i < parts(); ++i) {
      const Word weights = (picks(s, i) >> Windows::kLaneBits) + (offset - kMaxParts);
      sum = sum + Simd::product(neighbours(row, s, i), weights);
    }
    return sum;
  }

 private:
  Word picks(size_t s, int part) const {
    return Simd::widen(picks_ + (s * parts() + part) * Simd::kWidth);
  }

  const uint16_t* sizes_;
  const Windows::Starts* starts_;
  const Windows::Pick* picks_;
  int length_;
};
