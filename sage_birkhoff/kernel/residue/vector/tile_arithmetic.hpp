// The operations on states for one (prime, t) pair, with a step, an entry or a row in each lane.
// The steps that suit none of these go to narrower tiles, and from there to the portable arithmetic
// of one lane. All lay out their states in the same way.

// clang-format off
#include "recursion.hpp"
#include "row_sweep.hpp"
#include "degree_sweep.hpp"
#include "transpose.hpp"
#include "row_lanes.hpp"
#include "step_lanes.hpp"
// clang-format on

template <class Simd>
class TileArithmetic final : public Arithmetic {
 public:
  using Word = typename Simd::Word;
  using Entry = uint32_t;

  TileArithmetic(const Program& program, const Lane* lane, Worker& worker)
      : program_(program),
        worker_(worker),
        weights_(program, lane, 1, worker.budget),
        step_lanes_(program, weights_, worker),
        by_sheets_(program, weights_, worker),
        narrower_((kIsWide ? avx2_tiles(8) : portable_arithmetic(1))(program, lane, 1, worker)) {}

  static std::unique_ptr<Arithmetic> make(const Program& program, const Lane* lane, int,
                                          Worker& worker) {
    return std::unique_ptr<Arithmetic>(new TileArithmetic(program, lane, worker));
  }

  State sum(const Step& step, const std::vector<const State*>& states) override {
    const Shape shape = program_.order.shape(step);
    const Side major = step.side;
    const bool has_tiles = std::min(shape.length(kRow), shape.length(kColumn)) >= 2;
    if (!has_tiles || states[0]->layers.size() > 1 || program_.table(shape, major)) {
      return narrower_->sum(step, states);
    }
    State total{major, {}};
    total.layers.emplace_back(program_.basis(shape, major), shape.degree(), sizeof(Entry),
                              worker_.budget);
    const Layer& output = total.layers[0];
    std::vector<const Layer*> straight, transposed;
    for (const State* state : states) {
      (state->major == major ? straight : transposed).push_back(&state->layers[0]);
    }
    if (!transposed.empty()) {
      transpose_sum(transposed, output);
      if (straight.empty()) return total;
      straight.push_back(&output);
    }
    for (size_t j = 0; j < output.size(); j += Simd::kWidth) {
      store(output.in_use<Entry>() + j, sum_at(straight, j));
      worker_.tick();
    }
    return total;
  }

  State act(const Step& step, const State* input) override {
    if (program_.suits_batches(step)) {
      if (auto result = step_lanes_.absorb(step, *input)) return std::move(*result);
    }
    const Sweep sweep = program_.sweep(step);
    // The windows have the widest width only. `narrower_` makes the same test, so never needs them.
    if (sweep == Sweep::kSheets && by_sheets_.keeps_one_layer(step, *input)) {
      return by_sheets_.act(step, *input);
    }
    if (sweep == Sweep::kTiles) by_sheets_.sweeper().release();
    if (sweep == Sweep::kTiles && (!kIsWide || program_.suits_wide_tiles(step))) {
      // Memory is tight, so the scratch space lasts for one step only.
      Recursion<RowSweep<RowLanes<Simd>>> recursion(program_, weights_, worker_);
      if (recursion.keeps_one_layer(step, *input)) return recursion.act(step, *input);
    }
    return narrower_->act(step, input);
  }

  void finish() override {
    step_lanes_.finish();
    narrower_->finish();
  }

  bool has_batches() const override { return true; }

 private:
  static constexpr bool kIsWide = Simd::kWidth == 16;

  Word sum_at(const std::vector<const Layer*>& terms, size_t place) const {
    Word sum{};
    for (const Layer* term : terms) {
      sum = weights_.field.add(sum, load<Word>(term->in_use<Entry>() + place));
    }
    return sum;
  }

  // A vector along a row of the terms has a lane for each row of a tile of the output.
  void transpose_sum(const std::vector<const Layer*>& terms, const Layer& output) {
    const Basis basis = output.basis();
    RowLanes<Simd> lanes(weights_, worker_);
    lanes.prepare(basis, output.degree());
    for (int size = 0, q = output.degree(); q >= 0; ++size, --q) {
      for_each_tile<RowLanes<Simd>>(basis, output.degree(), size, [&](const Tile& tile) {
        transpose_blocks(lanes, terms, tile, q, output);
      });
    }
  }

  void transpose_blocks(RowLanes<Simd>& lanes, const std::vector<const Layer*>& terms,
                        const Tile& tile, int q, const Layer& output) {
    const Layer& first = *terms[0];
    const size_t count = output.basis().minor->count(q);
    const auto block = [&](size_t tail) { return output.block<Entry>(tail, q); };
    Word* sums = lanes.open(tile, block);
    for (size_t j = 0; j < count; ++j) {
      sums[j] = sum_at(terms, first.block<Entry>(j, tile.size) + tile.tail - first.in_use<Entry>());
    }
    lanes.close(tile, block, count);
    worker_.tick(count);
  }

  const Program& program_;
  Worker& worker_;
  const Weights<Simd> weights_;
  StepLanes<Simd> step_lanes_;
  Recursion<DegreeSweep<Simd>> by_sheets_;
  const std::unique_ptr<Arithmetic> narrower_;
};
