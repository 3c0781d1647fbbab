// The steps of the cluster recursion. Absorbing a variable with weight E and pole order k is
//     Q[nu, lambda'] = sum P[mu, lambda] E[k - 1 + |mu| + |lambda| - |nu| - |lambda'|]
// over horizontal strips mu/nu and lambda'/lambda, followed by the lift. The mirror image of a
// state is P(-1 - v, -1 - u), or P(-v, -u) for leading terms.
//
// This file finds the factor of each degree, and `Sweeper` goes through the entries: it is RowSweep
// or DegreeSweep.

// clang-format off
#include "blocks.hpp"
#include "common/field.hpp"
#include "weights.hpp"
#include "gains.hpp"
#include "boxes.hpp"
// clang-format on

template <class Sweeper>
class Recursion {
 public:
  using Simd = typename Sweeper::Simd;
  using Word = typename Simd::Word;
  using Entry = typename Sweeper::Entry;

  Recursion(const Program& program, const Weights<Simd>& weights, Worker& worker)
      : program_(program),
        weights_(weights),
        worker_(worker),
        gains_(weights, worker.budget),
        sweeper_(program, weights, gains_, worker) {}

  // Whether the step never has to absorb into a state with several layers, as only PairLanes can.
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
    if constexpr (Sweeper::kHasRemainder) {
      if (program_.integral.leading && keeps_one_layer(step, input)) {
        return cross_by_remainder(input, shape, step.remaining_after);
      }
    }
    const Shape square = shape.with(kColumn);
    const uint32_t balanced[2] = {step.remaining_after[kColumn], step.remaining_after[kColumn]};
    const State mirrored = reflect(absorb(input, shape, 0, balanced, true), square, balanced);
    return absorb(mirrored, square, 0, step.remaining_after, false);
  }

  // See Arithmetic::carry.
  bool carry(const Step& step, const State& input) {
    const Shape shape = program_.order.shape(step), grown = shape.with(step.side);
    if (!sweeper_.can_carry(input, shape)) return false;
    gains_.find(weights_.divisor(grown, step.remaining_after), grown.degree());
    weigh(input, shape, step.group, step.negated);
    sweeper_.carry(input, shape);
    return true;
  }

  Sweeper& sweeper() { return sweeper_; }

 private:
  // Returns the state that the lift will fill.
  State begin_state(const Shape& shape, Side major, const uint32_t* remaining, Layer top) {
    return gains_.begin(weights_.divisor(shape, remaining), major, std::move(top), sizeof(Entry));
  }
  State begin_state(const Shape& shape, Side major, const uint32_t* remaining) {
    Layer top(program_.basis(shape, major), shape.degree(), sizeof(Entry), worker_.budget);
    return begin_state(shape, major, remaining, std::move(top));
  }

  // Gives the gains the factors of an absorbed variable. With several layers, each has its own.
  void weigh(const State& input, const Shape& shape, size_t group, bool negated) {
    const Word* series = weights_.absorbing(shape, input.major, group) + shape.degree();
    if (shape.negates(input.major)) negated = !negated;
    for (int e = shape.with(input.major).degree(); e >= 0; --e) {
      gains_.weigh(e, with_sign(input.layers.size() == 1 ? series[-e] : weights_.one, negated));
    }
  }

  // Absorbs a variable of the input's major side.
  State absorb(const State& input, const Shape& shape, size_t group, const uint32_t* remaining,
               bool negated) {
    const Side side = input.major;
    State output =
        begin_state(shape.with(side), side, remaining, sweeper_.make_top(input, shape, group));
    weigh(input, shape, group, negated);
    sweeper_.absorb(input, shape, weights_.absorbing(shape, side, group), output);
    return output;
  }

  State reflect(State state, const Shape& shape, const uint32_t* remaining) {
    const Field<Simd> field = weights_.field;
    state.major = opposite(state.major);
    if (sizeof(Entry) == sizeof(Word) && program_.integral.leading) {
      for (const Layer& layer : state.layers) {
        if (layer.degree() % 2 == 0) continue;
        Word* entries = layer.row<Word>(0);
        for (size_t j = 0; j < layer.size(); ++j) entries[j] = field.negate(entries[j]);
        worker_.tick(layer.size());
      }
      return state;
    }
    // Taylor's formula. At r = c no divisor vanishes, so the state is one layer.
    const auto derivatives = sweeper_.lower(state.layers[0], shape.remaining(kRow));
    state.layers.clear();
    State output = begin_state(shape, state.major, remaining);
    const int degree = shape.degree();
    Word scale = with_sign(weights_.one, degree % 2);
    for (int e = degree; e >= 0; --e, scale = field.multiply(scale, weights_.r_squared)) {
      gains_.weigh(e, field.multiply(scale, weights_.inverse_factorials()[degree - e]));
    }
    sweeper_.lift(derivatives, shape, output);
    return output;
  }

  State cross_by_remainder(const State& input, const Shape& shape, const uint32_t* remaining) {
    const Shape square = shape.with(kColumn), grown = square.with(kRow);
    auto remainder = sweeper_.make_remainder(square);
    for (int e = 0; e <= square.degree(); ++e) {
      // The signs are those of growing circles, of a column, and of the mirror.
      const bool negated = (1 + square.cluster[kRow] + e) % 2;
      remainder.factor(e) = with_sign(weights_.series(kColumn, 0)[square.degree() - e], negated);
    }
    sweeper_.absorb_into_remainder(input.layers[0], square, remainder);
    State output = begin_state(grown, kRow, remaining);
    sweeper_.absorb_from_remainder(remainder, square, weights_.absorbing(square, kRow, 0), output);
    return output;
  }

  Word with_sign(Word value, bool negated) const {
    return negated ? weights_.field.negate(value) : value;
  }

  const Program& program_;
  const Weights<Simd>& weights_;
  Worker& worker_;
  Gains<Simd> gains_;
  Sweeper sweeper_;
};
