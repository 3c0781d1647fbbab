// The operations on states, with a (prime, t) pair in each lane.

// clang-format off
#include "recursion.hpp"
#include "row_sweep.hpp"
#include "pair_lanes.hpp"
// clang-format on

template <class Simd>
class PairArithmetic final : public Arithmetic {
 public:
  using Word = typename Simd::Word;

  PairArithmetic(const Program& program, const Lane* lanes, int count, Worker& worker)
      : program_(program),
        worker_(worker),
        weights_(program, lanes, count, worker.budget),
        recursion_(program, weights_, worker),
        slabs_(worker.budget, worker.team.size()) {}

  static std::unique_ptr<Arithmetic> make(const Program& program, const Lane* lanes, int count,
                                          Worker& worker) {
    return std::unique_ptr<Arithmetic>(new PairArithmetic(program, lanes, count, worker));
  }

  // The terms belong to one state, so their lifts have kept the same degrees.
  State sum(const Step& step, const std::vector<const State*>& states) override {
    const Shape shape = program_.order.shape(step);
    const Side major = step.side;
    const StepTable* table = states[0]->layers.size() == 1 ? program_.table(shape, major) : nullptr;
    State total{major, {}};
    for (size_t i = 0; i < states[0]->layers.size(); ++i) {
      terms_.clear();
      for (const State* state : states)
        terms_.push_back({&state->layers[i], state->major != major});
      const Basis basis = program_.basis(shape, major);
      const int degree = terms_[0].layer->degree();
      if (table) {
        const size_t bytes = table->input_rows.bytes(sizeof(Word));
        total.layers.emplace_back(basis, degree, table->input_rows,
                                  program_.pulls() ? slabs_.cut(major == kColumn, step.group, bytes)
                                                   : Slice(worker_.budget, bytes));
        Tabulated<Simd>::add(weights_.field, *table, terms_, total.layers.back());
      } else {
        total.layers.emplace_back(basis, degree, sizeof(Word), worker_.budget);
        add_layers(weights_.field, terms_, total.layers.back(), worker_);
      }
    }
    return total;
  }

  State act(const Step& step, const State* input) override {
    if (step.action != Action::kStart) return recursion_.act(step, *input);
    State start{kColumn, {}};
    const Basis basis = program_.basis(program_.order.shape(step), kColumn);
    start.layers.emplace_back(basis, 0, sizeof(Word), worker_.budget);
    *start.layers[0].template row<Word>(0) = Word{} + 1;
    return start;
  }

  bool carry(const Step& step, const State& input) override {
    return recursion_.carry(step, input);
  }

 private:
  const Program& program_;
  Worker& worker_;
  const Weights<Simd> weights_;
  Recursion<RowSweep<PairLanes<Simd>>> recursion_;
  Slabs slabs_;
  std::vector<Summand> terms_;
};
