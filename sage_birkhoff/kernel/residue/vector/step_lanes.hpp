// A way to fill the lanes for one (prime, t) pair: small steps wait until a *batch* of
// them with the same table is full, and then each takes a lane.

template <class Simd>
class StepLanes {
 public:
  using Word = typename Simd::Word;
  using Entry = uint32_t;

  StepLanes(const Program& program, const Weights<Simd>& weights, Worker& worker)
      : program_(program),
        weights_(weights),
        worker_(worker),
        gains_(weights, worker.budget),
        slabs_(worker.budget, worker.team.size()) {}

  // Returns the result, whose entries are there after `finish`. A step with several layers before
  // or after it is declined.
  std::optional<State> absorb(const Step& step, const State& input) {
    const Shape shape = program_.order.shape(step), grown = shape.with(step.side);
    const Word divisor = weights_.divisor(grown, step.remaining_after);
    if (input.layers.size() > 1 || weights_.may_vanish(divisor, grown.degree())) return {};

    const StepTable& table = *program_.table(shape, step.side);
    Batch& batch = batches_[step.side];
    if (batch.table != &table || batch.size == Simd::kWidth) run(batch, step.side);
    if (batch.size == 0) begin(batch, table, shape, step.side, divisor);
    const int lane = batch.size++;

    batch.divisors[lane] = divisor[0];
    const Word* factors = weights_.absorbing(shape, step.side, step.group) + shape.degree();
    const bool negated = step.negated != shape.negates(step.side);
    Entry* factor = batch.factors.template as<Entry>() + lane;
    for (int e = 0; e <= grown.degree(); ++e, factor += Simd::kWidth) {
      *factor = (negated ? weights_.field.negate(factors[-e]) : factors[-e])[0];
    }
    const Entry* terms = input.layers[0].in_use<Entry>();
    Entry* staged = reinterpret_cast<Entry*>(batch.input->template in_use<Word>()) + lane;
    for (size_t j = 0; j < table.transposed.size(); ++j) staged[j * Simd::kWidth] = terms[j];

    State output{step.side, {}};
    output.layers.emplace_back(
        program_.basis(grown, step.side), grown.degree(), table.output_rows,
        slabs_.cut(step.side == kColumn, step.group, table.output_rows.bytes(sizeof(Entry))));
    batch.outputs[lane] = output.layers[0].in_use<Entry>();
    return output;
  }

  void finish() {
    for (Side side : {kRow, kColumn}) run(batches_[side], side);
  }

 private:
  struct Batch {
    Word divisors{};
    const StepTable* table = nullptr;
    Shape grown{};
    int size = 0;
    std::optional<Layer> input;
    // By degree.
    Buffer factors;
    Entry* outputs[Simd::kWidth] = {};
  };

  // Spare lanes hold zeros, and a divisor that does not vanish.
  void begin(Batch& batch, const StepTable& table, const Shape& shape, Side side, Word divisor) {
    batch.table = &table;
    batch.grown = shape.with(side);
    batch.divisors = divisor;
    batch.input.emplace(program_.basis(shape, side), shape.degree(), table.input_rows,
                        Slice(worker_.budget, table.input_rows.bytes(sizeof(Word))));
    std::memset(batch.input->template in_use<Word>(), 0, table.transposed.size() * sizeof(Word));
    const size_t factor_bytes = (batch.grown.degree() + 1) * sizeof(Word);
    batch.factors.reserve(worker_.budget, factor_bytes);
    std::memset(batch.factors.template as<Word>(), 0, factor_bytes);
  }

  void run(Batch& batch, Side side) {
    if (batch.size == 0) return;
    const StepTable& table = *batch.table;
    const int degree = batch.grown.degree();
    Layer top(program_.basis(batch.grown, side), degree, table.output_rows,
              Slice(worker_.budget, table.output_rows.bytes(sizeof(Word))));
    const State all = gains_.begin(batch.divisors, side, std::move(top), sizeof(Word));
    for (int e = 0; e <= degree; ++e) gains_.weigh(e, batch.factors.template as<Word>()[e]);
    tabulated_.absorb(weights_.field, table, *batch.input, gains_, all, worker_);

    const size_t count = table.origins[degree + 1] - table.origins[degree];
    RowLanes<Simd>::write_rows(all.layers[0].in_use<Word>(), count, batch.outputs, batch.size);
    batch.size = 0;
    batch.input.reset();
  }

  const Program& program_;
  const Weights<Simd>& weights_;
  Worker& worker_;
  Gains<Simd> gains_;
  Tabulated<Simd> tabulated_;
  Slabs slabs_;
  Batch batches_[2];
};
