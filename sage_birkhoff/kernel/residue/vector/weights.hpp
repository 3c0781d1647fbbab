// The scalars of the recursion, in Montgomery's form unless said otherwise.
//
//     row weight     (1 + x)^(a + n - 1)    or  exp(a x)
//     column weight  (1 + y)^(-b - 1)       or  exp(-b y)
//     divisor(e)     net + r (n - c) + e    or  net,     net = remaining b's - remaining a's

template <class Simd>
class Weights {
 public:
  using Word = typename Simd::Word;

  Weights(const Program& program, const Lane* lanes, int count, Budget& budget)
      : field(primes(lanes, count)),
        integral_(program.integral),
        orders_(program.order.table[kRow] * program.order.table[kColumn] + 1) {
    const size_t groups = first_group(kColumn) + integral_.sides[kColumn].group_sizes.size();
    storage_ = Buffer(budget, (orders_ + groups * (orders_ + 1)) * sizeof(Word));
    for (int i = 0; i < Simd::kWidth; ++i) {
      const uint64_t prime = field.prime()[i], r = (uint64_t{1} << 32) % prime;
      one[i] = r;
      r_squared[i] = r * r % prime;
    }
    invert_factorials();
    for (Side side : {kRow, kColumn}) {
      for (size_t group = 0; group < integral_.sides[side].group_sizes.size(); ++group) {
        Word residues{};
        for (int i = 0; i < Simd::kWidth; ++i) {
          residues[i] = lanes[std::min(i, count - 1)].margins[side][group];
        }
        margin(side, group) = field.multiply(residues, r_squared);
        expand(side, group, program.order.table[kColumn]);
      }
    }
  }

  const Field<Simd> field;
  Word one{}, r_squared{};

  const Word* inverse_factorials() const { return storage_.as<Word>(); }
  const Word* series(Side side, size_t group) const { return &margin(side, group) + 1; }
  // In absorbing a variable, a term of degree d before and e after has the weight at [d - e].
  const Word* absorbing(const Shape& shape, Side side, size_t group) const {
    return series(side, group) + shape.pole_order(side) - 1;
  }

  // The divisor at degree 0 and its increment, as plain residues.
  Word divisor(const Shape& shape, const uint32_t* remaining) const {
    const Word net =
        field.subtract(total(kColumn, remaining[kColumn]), total(kRow, remaining[kRow]));
    if (integral_.leading) return net;
    return field.add(net, splat(shape.cluster[kRow] * shape.remaining(kColumn)));
  }
  Word divisor_increment() const { return splat(integral_.leading ? 0 : 1); }
  // Whether, in the first lane, this divisor is 0 at some degree up to the given one.
  bool may_vanish(Word divisor, uint32_t degree) const {
    return field.negate(divisor)[0] <= degree * divisor_increment()[0];
  }

 private:
  static Word splat(uint32_t value) { return Word{} + value; }

  // Spare lanes repeat the last one.
  static Word primes(const Lane* lanes, int count) {
    Word primes{};
    for (int i = 0; i < Simd::kWidth; ++i) primes[i] = lanes[std::min(i, count - 1)].prime;
    return primes;
  }

  size_t first_group(Side side) const {
    return side == kRow ? 0 : integral_.sides[kRow].group_sizes.size();
  }
  Word& margin(Side side, size_t group) const {
    return storage_.as<Word>()[orders_ + (first_group(side) + group) * (orders_ + 1)];
  }

  Word total(Side side, uint32_t multiset) const {
    Word sum{};
    size_t group = 0;
    for (uint32_t size : integral_.sides[side].group_sizes) {
      sum = field.add(sum, field.multiply(margin(side, group++), splat(multiset % (size + 1))));
      multiset /= size + 1;
    }
    return sum;
  }

  void invert_factorials() {
    Word k{}, factorial = one;
    for (size_t i = 1; i < orders_; ++i) {
      k = field.add(k, one);
      factorial = field.multiply(factorial, k);
    }
    Word inverse = field.invert(factorial, one);
    for (size_t i = orders_; i-- > 0; k = field.subtract(k, one)) {
      storage_.as<Word>()[i] = inverse;
      inverse = field.multiply(inverse, k);
    }
  }

  void expand(Side side, size_t group, int columns) {
    Word factor = margin(side, group), decrement{};
    if (!integral_.leading) {
      factor = field.add(factor, field.multiply(splat(side == kRow ? columns - 1 : 1), r_squared));
      decrement = one;
    }
    if (side == kColumn) factor = field.negate(factor);
    Word* coefficients = &margin(side, group) + 1;
    Word numerator = one;
    for (size_t k = 0; k < orders_; ++k, factor = field.subtract(factor, decrement)) {
      coefficients[k] = field.multiply(numerator, inverse_factorials()[k]);
      numerator = field.multiply(numerator, factor);
    }
  }

  const Integral& integral_;
  size_t orders_;
  Buffer storage_;
};
