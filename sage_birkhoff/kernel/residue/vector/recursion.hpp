// The steps of the cluster recursion. Absorbing a variable with weight E and pole order k is
//     Q[nu, lambda'] = sum P[mu, lambda] E[k - 1 + |mu| + |lambda| - |nu| - |lambda'|]
// over horizontal strips mu/nu and lambda'/lambda, followed by the lift. The mirror image of a
// state is P(-1 - v, -1 - u), or P(-v, -u) for leading terms.

// clang-format off
#include "blocks.hpp"
#include "common/field.hpp"
#include "weights.hpp"
#include "gains.hpp"
#include "branching.hpp"
#include "pieri.hpp"
#include "boxes.hpp"
#include "lift.hpp"
#include "remainder.hpp"
#include "lower.hpp"
#include "sum.hpp"
#include "tabulated.hpp"
// clang-format on

// `Lanes` is PairLanes or RowLanes.
template <class Lanes>
class Recursion {
 public:
  using Simd = typename Lanes::Simd;
  using Word = typename Simd::Word;
  using Entry = typename Lanes::Entry;

  Recursion(const Program& program, const Weights<Simd>& weights, Lanes& lanes, Worker& worker)
      : program_(program),
        weights_(weights),
        lanes_(lanes),
        worker_(worker),
        gains_(weights, worker.budget),
        lift_(weights.field, gains_, lanes),
        slabs_(worker.budget, worker.team.size()) {}

  // Whether the step never has to absorb into a state with several layers, as RowLanes cannot.
  bool keeps_one_layer(const Step& step, const State& input) const {
    if (input.layers.size() > 1) return false;
    if (step.action == Action::kAbsorb || !program_.integral.leading) return true;
    // The remainder is for the large squares, where the minor side gains no part.
    const Shape square = program_.order.shape(step).with(kColumn);
    return square.remaining(kRow) <= square.cluster[kRow];
  }

  // Absorbs or crosses.
  State act(const Step& step, const State& input) {
    const Shape shape = program_.order.shape(step);
    if (step.action == Action::kAbsorb) {
      return absorb(input, shape, step.group, step.remaining_after, step.negated);
    }
    if (program_.integral.leading && keeps_one_layer(step, input)) {
      return cross_by_remainder(input, shape, step.remaining_after);
    }
    const Shape square = shape.with(kColumn);
    const uint32_t balanced[2] = {step.remaining_after[kColumn], step.remaining_after[kColumn]};
    const State mirrored = reflect(absorb(input, shape, 0, balanced, true), square, balanced);
    return absorb(mirrored, square, 0, step.remaining_after, false);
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

  // Returns the state that the lift is then ready to fill.
  State begin_state(const Shape& shape, Side major, const uint32_t* remaining) {
    Layer top(program_.basis(shape, major), shape.degree(), sizeof(Entry), worker_.budget);
    lanes_.prepare(top.basis(), top.degree());
    State state =
        gains_.begin(weights_.divisor(shape, remaining), major, std::move(top), sizeof(Entry));
    lift_.begin(shape, state);
    return state;
  }

  // Degree e gets the factor factors[-e], or 1 if there are none.
  void weigh(int degree, const Word* factors, bool negated) {
    for (int e = 0; e <= degree; ++e) {
      gains_.weigh(e, with_sign(factors ? factors[-e] : weights_.one, negated));
    }
  }

  // Absorbs a variable of the input's major side.
  State absorb(const State& input, const Shape& shape, size_t group, const uint32_t* remaining,
               bool negated) {
    const Side side = input.major;
    const Shape grown = shape.with(side);
    const Basis basis = program_.basis(grown, side);
    if (shape.negates(side)) negated = !negated;
    const Word* series = weights_.absorbing(shape, side, group);
    const bool has_one_layer = input.layers.size() == 1;

    const Word* factors = has_one_layer ? series + shape.degree() : nullptr;
    if constexpr (kHasPairs) {
      if (const StepTable* table = has_one_layer ? program_.table(shape, side) : nullptr) {
        Layer top(basis, grown.degree(), table->output_rows,
                  slabs_.cut(side == kColumn, group, table->output_rows.bytes(sizeof(Entry))));
        State output =
            gains_.begin(weights_.divisor(grown, remaining), side, std::move(top), sizeof(Entry));
        weigh(grown.degree(), factors, negated);
        tabulated_.absorb(weights_.field, *table, input.layers[0], gains_, output, worker_);
        return output;
      }
    }
    State output = begin_state(grown, side, remaining);
    weigh(grown.degree(), factors, negated);
    pieri_.begin(*basis.minor, grown.degree(), worker_.budget);
    with_length(*basis.minor, [&](auto length) {
      if (has_one_layer) {
        expand_layer<length()>(input.layers[0], basis, grown.degree(), lift_);
      } else if constexpr (kHasPairs) {
        expand_layers<length()>(input, basis, grown.degree(), series, shape.pole_order(side) - 1);
      }
    });
    return output;
  }

  State reflect(State state, const Shape& shape, const uint32_t* remaining) {
    const Field<Simd> field = weights_.field;
    state.major = opposite(state.major);
    if (kHasPairs && program_.integral.leading) {
      for (const Layer& layer : state.layers) {
        if (layer.degree() % 2 == 0) continue;
        Word* entries = layer.row<Word>(0);
        for (size_t j = 0; j < layer.size(); ++j) entries[j] = field.negate(entries[j]);
        worker_.tick(layer.size());
      }
      return state;
    }
    // Taylor's formula. At r = c no divisor vanishes, so the state is one layer.
    const int degree = shape.degree(), variables = shape.remaining(kRow);
    const Expansion all(state.layers[0].basis(), degree, sizeof(Entry), worker_.budget);
    lanes_.prepare(all.basis, degree);
    with_length(*all.basis.minor, [&](auto length) {
      lower<length()>(field, state.layers[0], variables, all, lanes_, worker_);
    });
    state.layers.clear();
    State output = begin_state(shape, state.major, remaining);
    Word scale = with_sign(weights_.one, degree % 2);
    for (int e = degree; e >= 0; --e, scale = field.multiply(scale, weights_.r_squared)) {
      gains_.weigh(e, field.multiply(scale, weights_.inverse_factorials()[degree - e]));
    }
    with_length(*all.basis.minor, [&](auto length) {
      lanes_.sweep(all, degree, [&](const Tile& tile, Row<Simd> row) {
        lift_.template add_rows<decltype(length)::value>(tile, StoredRow{row.entries});
      });
    });
    return output;
  }

  State cross_by_remainder(const State& input, const Shape& shape, const uint32_t* remaining) {
    const Shape square = shape.with(kColumn), grown = square.with(kRow);
    const Basis middle = program_.basis(square, kColumn), basis = program_.basis(grown, kRow);
    const int growth = square.cluster[kRow] - 1;

    Remainder<Lanes> remainder(weights_, square, middle, lanes_, worker_.budget);
    lanes_.prepare(middle, square.degree());
    for (int e = 0; e <= square.degree(); ++e) {
      // The signs are those of growing circles, of a column, and of the mirror.
      const bool negated = (1 + square.cluster[kRow] + e) % 2;
      remainder.factor(e) = with_sign(weights_.series(kColumn, 0)[square.degree() - e], negated);
    }
    pieri_.begin(*middle.minor, square.degree(), worker_.budget);
    with_length(*middle.minor, [&](auto length) {
      expand_layer<length()>(input.layers[0], middle, square.degree(), remainder);
    });
    remainder.drop_quotient();

    State output = begin_state(grown, kRow, remaining);
    const Word* series = weights_.series(kRow, 0) + growth;
    with_length(*basis.minor, [&](auto length) {
      remainder.template expand<length()>(series, growth, basis, lift_, worker_);
    });
    return output;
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

  Word with_sign(Word value, bool negated) const {
    return negated ? weights_.field.negate(value) : value;
  }

  const Program& program_;
  const Weights<Simd>& weights_;
  Lanes& lanes_;
  Worker& worker_;
  Gains<Simd> gains_;
  Branching<Lanes> branching_;
  Pieri<Simd> pieri_;
  Lift<Lanes> lift_;
  Tabulated<Simd> tabulated_;
  Slabs slabs_;
};
