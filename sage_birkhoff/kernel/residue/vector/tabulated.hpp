// A step that follows a StepTable.

template <class Simd>
class Tabulated {
 public:
  using Word = typename Simd::Word;
  using Place = StepTable::Place;

  // Fills `output`, which comes from the gains.
  void absorb(const Field<Simd> field, const StepTable& table, const Layer& input,
              const Gains<Simd>& gains, const State& output, Worker& worker) {
    divide(field, table, input, worker);
    with_constant<8>(table.parts, [&](auto parts) { lift<parts()>(field, table, gains, output); });
    has_carry_ = false;
  }

  // Leaves the weighted terms of a step to the next lift, which has the same table and divisors.
  void carry(const Field<Simd> field, const StepTable& table, const Layer& input,
             const Gains<Simd>& gains, Worker& worker) {
    divide(field, table, input, worker);
    carry_.reserve(worker.budget, table.sources.size() * sizeof(Word));
    const Word* places = storage_.as<Word>();
    Word* carried = carry_.as<Word>();
    const Place* source = table.sources.data();
    for (size_t e = 0; e + 1 < table.origins.size(); ++e) {
      const Word gain = gains.by_degree()[e];
      for (const Word* end = carried + (table.origins[e + 1] - table.origins[e]); carried < end;
           ++carried) {
        const Word term = field.multiply(places[*source++], gain);
        *carried = has_carry_ ? field.add(*carried, term) : term;
      }
    }
    has_carry_ = true;
  }

  // As add_layers of sum.hpp, for layers in the basis of the table's input.
  static void add(const Field<Simd> field, const StepTable& table,
                  const std::vector<Summand>& terms, const Layer& output) {
    Word* out = output.in_use<Word>();
    const uint32_t* transposed = table.transposed.data();
    bool is_first = true;
    for (const Summand term : terms) {
      const Word* in = term.layer->in_use<Word>();
      const size_t count = table.transposed.size();
      for (size_t j = 0; term.transposed && j < count; ++j) prefetch(in, j);
      for (size_t j = 0; j < count; ++j) {
        const Word entry = in[term.transposed ? transposed[j] : j];
        out[j] = is_first ? entry : field.add(out[j], entry);
      }
      is_first = false;
    }
  }

 private:
  // The branching rule and Pieri's rule.
  void divide(const Field<Simd> field, const StepTable& table, const Layer& input, Worker& worker) {
    storage_.reserve(worker.budget, table.origins.back() * sizeof(Word));
    Word* places = storage_.as<Word>();
    const Word* terms = input.in_use<Word>();
    const size_t count = table.transposed.size();
    places[0] = Word{};
    for (size_t j = 0; j < count; ++j) {
      places[1 + j] = terms[j];
      places[1 + count + j] = field.negate(terms[j]);
    }
    for (const StepTable::Addition& addition : table.additions) {
      places[addition.sum] = field.add(places[addition.first], places[addition.second]);
    }
    worker.tick(table.sources.size());
  }

  // The formula of lift.hpp, one degree at a time.
  template <int kParts>
  void lift(const Field<Simd> field, const StepTable& table, const Gains<Simd>& gains,
            const State& output) {
    const int parts = kParts ? kParts : table.parts;
    Word* places = storage_.as<Word>();
    const Place* source = table.sources.data();
    const Place* parent = table.parents.data();
    const uint32_t* weight = table.weights.data();
    const Word* carried = has_carry_ ? carry_.as<Word>() : nullptr;
    for (size_t e = 0; e + 1 < table.origins.size(); ++e) {
      const int layer = gains.layer_of()[e];
      Word* out =
          layer >= 0 ? output.layers[layer].template in_use<Word>() : places + table.origins[e];
      const Word* end = out + (table.origins[e + 1] - table.origins[e]);
      const Word gain = gains.by_degree()[e];
      const bool has_parents = e > 0 && gains.layer_of()[e - 1] < 0;
      for (; out < end; parent += parts, weight += parts) {
        auto sum = Simd::product(places[*source++], gain);
        for (int i = 0; has_parents && i < parts; ++i) {
          sum = sum + Simd::scaled(places + parent[i], Word{} + weight[i]);
        }
        *out++ = carried ? field.add(field.reduce(sum), *carried++) : field.reduce(sum);
      }
    }
  }

  Buffer storage_, carry_;
  bool has_carry_ = false;
};
