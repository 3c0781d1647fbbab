// The factors that spare the lift its divisions: gain_e = -R gain_{e+1} / divisor(e), or 1 in the
// top degree and in a degree that is *kept*, because its divisor vanishes in some lane.

template <class Simd>
class Gains {
 public:
  using Word = typename Simd::Word;

  Gains(const Weights<Simd>& weights, Budget& budget)
      : weights_(weights), budget_(budget), inverses_(budget, 2 * kInverses * sizeof(Word)) {
    std::memset(inverses_.as<Word>(), 0, 2 * kInverses * sizeof(Word));
  }

  // Returns the state that the lift will fill: `top`, and room for the other degrees that are kept.
  State begin(Word divisor, Side major, Layer top, size_t entry_bytes) {
    find(divisor, top.degree());
    State state{major, {}};
    for (int e = 0; e < degree_; ++e) {
      if (layer_of_[e] >= 0) state.layers.emplace_back(top.basis(), e, entry_bytes, budget_);
    }
    state.layers.push_back(std::move(top));
    return state;
  }

  // Q_e is `factor` times what the lift will be given.
  void weigh(int e, Word factor) {
    Word& gain = gains_.as<Word>()[e];
    gain = weights_.field.multiply(gain, factor);
  }

  const Word* by_degree() const { return gains_.as<Word>(); }
  // For each degree, the index of its layer, or -1 if it is lifted away.
  const int* layer_of() const { return layer_of_.data(); }

  // Read in Montgomery's form, the plain residue of a divisor is divisor / R. One inversion serves
  // all degrees.
  void find(Word divisor, int degree) {
    degree_ = degree;
    const Field<Simd> field = weights_.field;
    gains_.reserve(budget_, 2 * (degree_ + 1) * sizeof(Word));
    Word* gains = gains_.as<Word>();
    Word* factors = gains + degree_ + 1;
    layer_of_.resize(degree_ + 1);
    int layers = 0;
    gains[0] = weights_.one;
    for (int e = 0; e < degree_; ++e, divisor = field.add(divisor, weights_.divisor_increment())) {
      const bool kept = Simd::has_zero(divisor);
      layer_of_[e] = kept ? layers++ : -1;
      factors[e] = kept ? weights_.one : field.negate(divisor);
      gains[e + 1] = field.multiply(gains[e], factors[e]);
    }
    layer_of_[degree_] = layers;
    if (layers == degree_) return;

    Word inverse = invert(gains[degree_]), scale = inverse;
    for (int e = degree_; e >= 0; --e) {
      if (layer_of_[e] >= 0) scale = inverse;
      gains[e] = field.multiply(gains[e], scale);
      if (e > 0 && layers > 0) inverse = field.multiply(inverse, factors[e - 1]);
    }
  }

 private:
  // All steps into one state invert the same product, which takes as long as a small step.
  Word invert(Word product) {
    Word* known = inverses_.as<Word>() + 2 * (product[0] % kInverses);
    if (std::memcmp(known, &product, sizeof(Word)) != 0) {
      known[0] = product;
      known[1] = weights_.field.invert(product, weights_.one);
    }
    return known[1];
  }

  static constexpr size_t kInverses = 128;

  const Weights<Simd>& weights_;
  Budget& budget_;
  // Some recent products, each followed by its inverse.
  const Buffer inverses_;
  int degree_ = 0;
  Buffer gains_;
  std::vector<int> layer_of_;
};
