// A sweep that takes one row of the result after the other, with all its degrees. The branching
// rule, Pieri's rule and the lift follow each other while that row is in cache.

// clang-format off
#include "branching.hpp"
#include "pieri.hpp"
#include "lift.hpp"
#include "remainder.hpp"
#include "lower.hpp"
#include "sum.hpp"
#include "tabulated.hpp"
// clang-format on

// `Lanes` is PairLanes or RowLanes.
template <class Lanes>
class RowSweep {
 public:
  using Simd = typename Lanes::Simd;
  using Word = typename Simd::Word;
  using Entry = typename Lanes::Entry;
  static constexpr bool kHasRemainder = true;

  RowSweep(const Program& program, const Weights<Simd>& weights, const Gains<Simd>& gains,
           Worker& worker)
      : program_(program),
        weights_(weights),
        gains_(gains),
        worker_(worker),
        lanes_(weights, worker),
        lift_(weights.field, gains, lanes_),
        slabs_(worker.budget, worker.team.size()) {}

  // Room for the top degree of what `absorb` will give.
  Layer make_top(const State& input, const Shape& shape, size_t group) {
    const Shape grown = shape.with(input.major);
    const Basis basis = program_.basis(grown, input.major);
    const StepTable* table = table_for(input, shape);
    if (!table) return {basis, grown.degree(), sizeof(Entry), worker_.budget};
    const size_t bytes = table->output_rows.bytes(sizeof(Entry));
    return {basis, grown.degree(), table->output_rows,
            program_.pulls() ? Slice(worker_.budget, bytes)
                             : slabs_.cut(input.major == kColumn, group, bytes)};
  }

  // Fills `output`, which comes from the gains. They include the series if there is one layer.
  void absorb(const State& input, const Shape& shape, const Word* series, const State& output) {
    if constexpr (kHasPairs) {
      if (const StepTable* table = table_for(input, shape)) {
        tabulated_.absorb(weights_.field, *table, input.layers[0], gains_, output, worker_);
        return;
      }
    }
    const Shape grown = shape.with(input.major);
    const Basis basis = begin_lift(grown, output);
    pieri_.begin(*basis.minor, grown.degree(), worker_.budget);
    with_length(*basis.minor, [&](auto length) {
      if (input.layers.size() == 1) {
        expand_layer<length()>(input.layers[0], basis, grown.degree(), lift_);
      } else if constexpr (kHasPairs) {
        const int growth = shape.pole_order(input.major) - 1;
        expand_layers<length()>(input, basis, grown.degree(), series, growth);
      }
    });
  }

  // See Arithmetic::carry.
  bool can_carry(const State& input, const Shape& shape) const { return table_for(input, shape); }
  void carry(const State& input, const Shape& shape) {
    tabulated_.carry(weights_.field, *table_for(input, shape), input.layers[0], gains_, worker_);
  }

  // The two halves of Taylor's formula: all derivatives of a layer, and their lift into `output`.
  Expansion lower(const Layer& top, int variables) {
    Expansion all(top.basis(), top.degree(), sizeof(Entry), worker_.budget);
    lanes_.prepare(all.basis, all.degree);
    with_length(*all.basis.minor, [&](auto length) {
      lower_rows<length()>(weights_.field, top, variables, all, lanes_, worker_);
    });
    return all;
  }

  void lift(const Expansion& all, const Shape& shape, const State& output) {
    begin_lift(shape, output);
    with_length(*all.basis.minor, [&](auto length) {
      lanes_.sweep(all, all.degree, [&](const Tile& tile, Row<Simd> row) {
        lift_.template add_rows<decltype(length)::value>(tile, StoredRow{row.entries});
      });
    });
  }

  // The crossing of a volume, in its three stages.
  Remainder<Lanes> make_remainder(const Shape& square) {
    return {weights_, square, program_.basis(square, kColumn), lanes_, worker_.budget};
  }

  void absorb_into_remainder(const Layer& input, const Shape& square, Remainder<Lanes>& remainder) {
    const Basis basis = program_.basis(square, kColumn);
    lanes_.prepare(basis, square.degree());
    pieri_.begin(*basis.minor, square.degree(), worker_.budget);
    with_length(*basis.minor, [&](auto length) {
      expand_layer<length()>(input, basis, square.degree(), remainder);
    });
    remainder.drop_quotient();
  }

  void absorb_from_remainder(Remainder<Lanes>& remainder, const Shape& square, const Word* series,
                             const State& output) {
    const Basis basis = begin_lift(square.with(kRow), output);
    with_length(*basis.minor, [&](auto length) {
      remainder.template expand<length()>(series, square.cluster[kRow] - 1, basis, lift_, worker_);
    });
  }

 private:
  static constexpr bool kHasPairs = Lanes::kRows == 1;

  // A source for the lift: a row at hand.
  struct StoredRow {
    const Word* entries;
    size_t start = 0, ahead = 0;

    void begin_block(int, const Block& block) {
      start = block.start;
      ahead = start + block.reach();
    }
    Word entry(const Field<Simd>&, size_t j) const {
      prefetch(entries, ahead - j);
      return entries[start + j];
    }
  };

  const StepTable* table_for(const State& input, const Shape& shape) const {
    return kHasPairs && input.layers.size() == 1 ? program_.table(shape, input.major) : nullptr;
  }

  Basis begin_lift(const Shape& shape, const State& output) {
    const Basis basis = output.layers.back().basis();
    lanes_.prepare(basis, shape.degree());
    lift_.begin(shape, output);
    return basis;
  }

  template <int kLength, class Sink>
  void expand_layer(const Layer& input, Basis basis, int degree, Sink& sink) {
    branching_.begin(input, basis, worker_.budget);
    const auto branch = [&](const RowCursor& nu) { return branching_.row(weights_.field, nu); };
    lanes_.sweep(basis, input.degree(), degree, branch, [&](const Tile& tile, Row<Simd> row) {
      sink.template add_rows<kLength>(tile, pieri_.template divide<kLength>(row));
    });
  }

  // Each layer has weights of its own, so a row is summed up before it is lifted.
  template <int kLength>
  void expand_layers(const State& input, Basis basis, int degree, const Word* series, int growth) {
    const Field<Simd> field = weights_.field;
    std::vector<Branching<Lanes>> branchings(input.layers.size());
    for (size_t i = 0; i < branchings.size(); ++i) {
      branchings[i].begin(input.layers[i], basis, worker_.budget);
    }
    const Buffer storage(worker_.budget, basis.minor->start(degree + 1) * sizeof(Word));
    Word* sums = storage.as<Word>();

    for (RowCursor nu(basis, degree); nu.valid; nu.advance()) {
      const Tile tile = nu.tile();
      std::memset(sums, 0, tile.entries * sizeof(Word));
      for (Branching<Lanes>& branching : branchings) {
        const EntryRow<Lanes> row = branching.row(field, nu);
        if (row.blocks == 0) continue;
        auto source = pieri_.template divide<kLength>({row.entries, row.blocks});
        Block block;
        for (int q = 0, end = std::min(tile.blocks, row.blocks + growth); q < end; ++q) {
          block.advance(*basis.minor, q);
          source.begin_block(q, block);
          const Word weight = series[row.blocks - 1 - q];
          Word* out = sums + block.start;
          for (size_t j = block.count; j-- > 0;) {
            out[j] = field.add(out[j], field.multiply(source.entry(field, j), weight));
          }
        }
        worker_.tick(block.start);
      }
      lift_.template add_rows<kLength>(tile, StoredRow{sums});
      worker_.tick(tile.entries);
    }
  }

  const Program& program_;
  const Weights<Simd>& weights_;
  const Gains<Simd>& gains_;
  Worker& worker_;
  Lanes lanes_;
  Branching<Lanes> branching_;
  Pieri<Simd> pieri_;
  Lift<Lanes> lift_;
  Tabulated<Simd> tabulated_;
  Slabs slabs_;
};
