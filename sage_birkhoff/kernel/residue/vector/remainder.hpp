// A state with net = 0 in a volume, modulo the image of the box-adding operator L of boxes.hpp.
//
// It cannot be lifted, but L F contributes nothing for any F. Dividing by L, with the box in the
// first part of lambda as its leading term, gives Q = L F + Z, where Z has only those lambda with
// lambda_0 = lambda_1. All degrees of Z together are as large as the top degree of Q.
//
// Pieri's rule is short on such partitions. Part 1 has no room to grow, the later parts keep them
// so, and the running sum along part 0 is constant.

template <class Lanes>
class Remainder {
 public:
  using Simd = typename Lanes::Simd;
  using Entry = typename Lanes::Entry;
  using Word = typename Simd::Word;
  using Wide = typename Simd::Wide;

  // For a cluster with r = c.
  Remainder(const Weights<Simd>& weights, const Shape& shape, Basis basis, Lanes& lanes,
            Budget& budget)
      : field_(weights.field),
        lanes_(lanes),
        basis_(basis),
        equal_top_(basis.minor->equal_top()),
        degree_(shape.degree()),
        pole_(shape.cluster[kRow]),
        quotient_(std::in_place, basis, degree_, sizeof(Entry), budget),
        scalars_(budget, (2 * (degree_ + 1) + widest_block(*basis.minor, degree_)) * sizeof(Word)) {
    link_boxes(*basis.minor, degree_, pole_, links_);
    for (int e = 0; e <= degree_; ++e) {
      layers_.emplace_back(Basis{basis.major, &equal_top_}, e, sizeof(Entry), budget);
    }
    // The quotient is stored as -R F, which makes up for the reduction of its multiples.
    Word factorial = field_.negate(weights.r_squared), k = weights.one;
    for (int i = 1; i < pole_ + degree_; ++i, k = field_.add(k, weights.one)) {
      if (i >= pole_) pivot(i) = field_.multiply(factorial, weights.inverse_factorials()[i]);
      factorial = field_.multiply(factorial, k);
    }
  }

  // Q_e is this times what the sources will yield.
  Word& factor(int e) { return scalars_.as<Word>()[e]; }

  // Takes the next rows of Q, as Lift does.
  template <int kLength, class Source>
  void add_rows(const Tile tile, Source source) {
    const Field<Simd> field = field_;
    const int length = kLength ? kLength : stride(*basis_.minor);
    const auto own_row = [&](size_t tail) { return quotient_->template row<Entry>(tail); };
    const auto parents = lanes_.neighbours(tile, tile.entries, [&](size_t tail) {
      return parents_of<Lanes>(*quotient_, tile.size, tail, pole_);
    });
    Word* row = lanes_.open(tile, own_row);
    Word* terms = scalars_.as<Word>() + 2 * (degree_ + 1);

    Block block;
    for (int q = 0; q < tile.blocks; ++q) {
      block.advance(*basis_.minor, q);
      source.begin_block(q, block);
      for (size_t j = block.count; j-- > 0;) terms[j] = source.entry(field, j);

      const Word scale = factor(tile.size + q);
      Word* smaller = row + block.start - block.previous_count;
      for (size_t j = 0; j < block.count; ++j) {
        Wide sum = parents.add_to(Simd::product(terms[j], scale), block.start + j);
        const Link* link = &links_[j * length];
        for (int i = 1; i < length; ++i) {
          if (link[i].weight == 0) continue;
          sum = sum + Simd::scaled(smaller + link[i].tail, Word{} + link[i].weight);
        }
        if (j < block.previous_count) {
          smaller[j] = field.multiply(field.reduce(sum), pivot(link->weight + q));
        } else {
          terms[j] = field.reduce(sum);
        }
      }
      const Layer* layer = &layers_[tile.size + q];
      const size_t first = block.previous_count;
      lanes_.write(
          tile, [layer, first](size_t tail) { return layer->row<Entry>(tail) + first; },
          terms + first, block.count - first);
    }
    lanes_.close(tile, own_row, block.start);
  }

  // Ends the rows.
  void drop_quotient() { quotient_.reset(); }

  // Absorbs a variable of the major side into `lift`. A term of degree d before and e after has the
  // weight series[d - e], down to series[-growth].
  template <int kLength>
  void expand(const Word* series, int growth, Basis output, Lift<Lanes>& lift, Worker& worker) {
    std::vector<Branching<Lanes>> branchings(layers_.size());
    for (size_t d = 0; d < layers_.size(); ++d) {
      branchings[d].begin(layers_[d], {output.major, &equal_top_}, worker.budget);
    }
    const PartitionIndex& minor = *output.minor;
    const Buffer strips(worker.budget, minor.count(degree_ + growth) * sizeof(Word));
    const Buffer joined(worker.budget, minor.start(degree_ + 1) * sizeof(Entry));

    // Block `room` of the row comes from the layer of degree |nu| + room.
    const auto branch = [&](const RowCursor& nu) {
      const int rooms = std::max(degree_ - nu.size + 1, 0);
      for (int room = 0; room < rooms; ++room) {
        const Entry* row = branchings[nu.size + room].row(field_, nu).entries;
        std::memcpy(joined.as<Entry>() + minor.start(room), row, minor.count(room) * sizeof(Entry));
      }
      return EntryRow<Lanes>{joined.as<Entry>(), rooms};
    };
    lanes_.sweep(output, degree_, degree_ + growth, branch, [&](const Tile& tile, Row<Simd> row) {
      lift.template add_rows<kLength>(
          tile, Strips{field_, minor, row, series, growth, strips.as<Word>()});
    });
  }

 private:
  // A source for the lift. It weighs the degrees |nu| + room for one size of lambda, and then
  // applies Pieri's rule along the parts from 2 on.
  struct Strips {
    const Field<Simd>& arithmetic;
    const PartitionIndex& minor;
    Row<Simd> input;
    const Word* series;
    int growth;
    Word* sums;

    void begin_block(int q, const Block& block) {
      const Field<Simd> field = arithmetic;
      // The tails that enter with one room have no terms in the rooms before it.
      size_t j = 0;
      for (int first = std::max(q - growth, 0); first < input.blocks; ++first) {
        for (const size_t end = std::min(minor.count(first), block.count); j < end; ++j) {
          sums[j] = weighted_sum(field, j, first, series - q);
        }
      }
      for (; j < block.count; ++j) sums[j] = Word{};
      for (int i = minor.length() - 1; i >= 2; --i) {
        for (j = 0; j < block.count; ++j) {
          if (minor.down(j, i) != kNoTail) sums[j] = field.add(sums[j], sums[minor.down(j, i)]);
        }
      }
    }
    Word entry(const Field<Simd>&, size_t j) const { return sums[j]; }

    Word weighted_sum(const Field<Simd>& field, size_t j, int room, const Word* weights) const {
      const Word* terms = input.entries + j;
      Word sum{};
      // Two products fit under one reduction.
      for (; room + 1 < input.blocks; room += 2) {
        const Wide pair = Simd::product(terms[minor.start(room)], weights[room]) +
                          Simd::product(terms[minor.start(room + 1)], weights[room + 1]);
        sum = field.add(sum, field.reduce(pair));
      }
      if (room == input.blocks) return sum;
      return field.add(sum, field.multiply(terms[minor.start(room)], weights[room]));
    }
  };

  // -R / weight in Montgomery's form, for the weight of a box in the first part.
  Word& pivot(int weight) { return scalars_.as<Word>()[degree_ + 1 + weight - pole_]; }

  const Field<Simd> field_;
  Lanes& lanes_;
  const Basis basis_;
  const PartitionIndex equal_top_;
  const int degree_, pole_;
  std::optional<Layer> quotient_;
  const Buffer scalars_;
  std::vector<Link> links_;
  std::vector<Layer> layers_;
};
