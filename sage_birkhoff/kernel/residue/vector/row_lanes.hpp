// A way to fill the lanes for one (prime, t) pair: an entry is one residue.
//
// What mixes rows, the branching rule and the boxes of mu, takes its vectors along a row. What
// works within a row is the same for all mu of one size. So a tile of such rows is transposed into
// one row of vectors, with a lane for each mu. pair_lanes.hpp describes the methods.

template <class Vectors>
class RowLanes {
 public:
  using Simd = Vectors;
  using Word = typename Simd::Word;
  using Wide = typename Simd::Wide;
  using Entry = uint32_t;
  static constexpr int kRows = Simd::kWidth;

  // The sums of the neighbours, divided by R.
  struct Sums {
    const Word* sums;
    Word r;

    // R modulo p is at most R - 2p, which leaves room for one product of residues.
    Wide add_to(Wide sum, size_t place) const { return sum + Simd::scaled(sums + place, r); }
    void fetch(size_t) const {}
  };

  RowLanes(const Weights<Simd>& weights, Worker& worker) : weights_(weights), worker_(worker) {}

  static Entry entry_of(Word word) { return word[0]; }

  void prepare(Basis basis, int degree) { reserve(own_, basis, degree); }

  template <class Find>
  Sums neighbours(const Tile& tile, size_t entries, Find find) {
    const Field<Simd> field = weights_.field;
    Word* sums = own_.as<Word>();
    for (int lane = 0; lane < tile.rows; ++lane) {
      const auto rows = find(tile.tail + lane);
      for (size_t j = 0; j < entries; j += kRows) {
        sums[j + lane] = field.reduce(rows.add_to(Wide{}, j));
      }
    }
    transpose_in_place(sums, entries, tile.rows);
    return {sums, weights_.one};
  }
  template <class At>
  Word* open(const Tile&, At) {
    return own_.as<Word>();
  }
  template <class At>
  void close(const Tile& tile, At at, size_t entries) {
    write(tile, at, own_.as<Word>(), entries);
  }

  // `words` needs room for a whole last square.
  template <class At>
  void read(const Tile& tile, At at, Word* words, size_t count) {
    const Entry* rows[kRows];
    for (int i = 0; i < kRows; ++i) rows[i] = i < tile.rows ? at(tile.tail + i) : rows[0];
    read_rows(rows, words, count);
  }
  template <class At>
  void write(const Tile& tile, At at, const Word* words, size_t count) {
    if (count == 0) return;
    Entry* rows[kRows];
    for (int i = 0; i < tile.rows; ++i) rows[i] = at(tile.tail + i);
    write_rows(words, count, rows, tile.rows);
  }

  // The rows of one size are far apart in lexicographic order, so all are made first.
  template <class Produce, class Consume>
  void sweep(Basis basis, int produced_degree, int degree, Produce produce, Consume consume) {
    const Expansion all(basis, produced_degree, sizeof(Entry), worker_.budget);
    for (RowCursor nu(basis, produced_degree); nu.valid; nu.advance()) {
      const size_t entries = nu.tile().entries;
      std::copy_n(produce(nu).entries, entries, all.row<Entry>(nu.size, nu.tail()));
      worker_.tick(entries / kRows + 1);
    }
    sweep(all, degree, consume);
  }
  template <class Consume>
  void sweep(const Expansion& all, int degree, Consume consume) {
    reserve(given_, all.basis, all.degree);
    Word* given = given_.as<Word>();
    for (int size = 0; size <= degree; ++size) {
      const int blocks = std::max(all.degree - size + 1, 0);
      const auto row = [&](size_t tail) { return all.row<Entry>(size, tail); };
      for_each_tile<RowLanes>(all.basis, degree, size, [&](const Tile& tile) {
        if (blocks > 0) read(tile, row, given, all.basis.minor->start(blocks));
        consume(tile, Row<Simd>{given, blocks});
        worker_.tick(tile.entries);
      });
    }
  }

  // Lane i of the words goes to row i.
  static void write_rows(const Word* words, size_t count, Entry* const* rows, int row_count) {
    for (size_t j = 0; j < count; j += kRows) {
      Word square[kRows];
      for (int i = 0; i < kRows; ++i) square[i] = words[std::min(j + i, count - 1)];
      transpose<Simd>(square);
      const Word is_new = first_lanes<Word>(count - j);
#pragma GCC unroll 16
      for (int i = 0; i < kRows; ++i) {
        if (i >= row_count) break;
        store(rows[i] + j, (square[i] & is_new) | (load<Word>(rows[i] + j) & ~is_new));
      }
    }
  }

 private:
  void reserve(Buffer& buffer, Basis basis, int degree) {
    buffer.reserve(worker_.budget, (basis.minor->start(degree + 1) + kRows) * sizeof(Word));
  }

  static void transpose_in_place(Word* words, size_t count, int rows) {
    for (size_t j = 0; j < count; j += kRows) {
      Word square[kRows];
      for (int i = 0; i < kRows; ++i) square[i] = words[j + (i < rows ? i : 0)];
      transpose<Simd>(square);
      for (int i = 0; i < kRows; ++i) words[j + i] = square[i];
    }
  }

  static void read_rows(const Entry* const* rows, Word* words, size_t count) {
    for (size_t j = 0; j < count; j += kRows) {
      Word square[kRows];
      for (int i = 0; i < kRows; ++i) {
        prefetch(rows[i], j + 4 * kRows);
        square[i] = load<Word>(rows[i] + j);
      }
      transpose<Simd>(square);
      for (int i = 0; i < kRows; ++i) words[j + i] = square[i];
    }
  }

  const Weights<Simd>& weights_;
  Worker& worker_;
  // The tile that is being written, and the one that it is made from.
  Buffer own_, given_;
};
