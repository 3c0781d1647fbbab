// The usual way to fill the lanes: each has a (prime, t) pair of its own, and an entry is a vector.
//
// The formulas work on a *tile* of rows, as one row of vectors. Here a tile is one row, and is used
// where it lies. row_lanes.hpp has the same methods. Their argument `at` maps a tail to its
// entries.

template <class Vectors>
class PairLanes {
 public:
  using Simd = Vectors;
  using Word = typename Simd::Word;
  using Entry = Word;
  static constexpr int kRows = 1;

  PairLanes(const Weights<Simd>&, Worker& worker) : worker_(worker) {}

  static Entry entry_of(Word word) { return word; }

  // Precedes the tiles of a polynomial.
  void prepare(Basis, int /*degree*/) {}

  // The weighted sum of the rows that `find` lists for a tail, in the first `entries` places.
  template <class Find>
  auto neighbours(const Tile& tile, size_t /*entries*/, Find find) {
    return find(tile.tail);
  }
  // The rows to be written. Writing to a place ends the sum of the neighbours there.
  template <class At>
  Word* open(const Tile& tile, At at) {
    return at(tile.tail);
  }
  template <class At>
  void close(const Tile&, At, size_t /*entries*/) {}

  template <class At>
  void read(const Tile& tile, At at, Word* words, size_t count) {
    std::memcpy(words, at(tile.tail), count * sizeof(Word));
  }
  template <class At>
  void write(const Tile& tile, At at, const Word* words, size_t count) {
    Word* out = at(tile.tail);
    for (size_t j = 0; j < count; ++j) out[j] = words[j];
  }

  // Gives `consume` each tile up to `degree`, after its parents. `produce` makes the rows in
  // lexicographic order, and they vanish past `produced_degree`.
  template <class Produce, class Consume>
  void sweep(Basis basis, int /*produced_degree*/, int degree, Produce produce, Consume consume) {
    for (RowCursor nu(basis, degree); nu.valid; nu.advance()) {
      const Tile tile = nu.tile();
      const auto row = produce(nu);
      consume(tile, Row<Simd>{row.entries, row.blocks});
      worker_.tick(tile.entries);
    }
  }
  template <class Consume>
  void sweep(const Expansion& all, int degree, Consume consume) {
    const auto look_up = [&](const RowCursor& nu) {
      return Row<Simd>{all.row<Entry>(nu.size, nu.tail()), all.degree - nu.size + 1};
    };
    sweep(all.basis, all.degree, degree, look_up, consume);
  }

 private:
  Worker& worker_;
};
