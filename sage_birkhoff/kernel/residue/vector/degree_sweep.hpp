// A sweep for one (prime, t) pair that takes one degree of the result after the other. A vector
// holds consecutive entries of a row.
//
// All sums read the previous degree only, so the entries of one degree are independent. The
// neighbours of mu lie at the same places in other rows, and those of lambda in two windows. Few
// lanes are idle, but each running sum needs a sheet. So this is for the steps that fit in cache,
// and for those with few parts.

// clang-format off
#include "sheet.hpp"
#include "signed_copy.hpp"
#include "divisions.hpp"
// clang-format on

template <class Vectors>
class DegreeSweep {
 public:
  using Simd = Vectors;
  using Word = typename Simd::Word;
  using Wide = typename Simd::Wide;
  using Entry = uint32_t;
  static constexpr bool kHasRemainder = false;

  DegreeSweep(const Program& program, const Weights<Simd>& weights, const Gains<Simd>& gains,
              Worker& worker)
      : program_(program), field_(weights.field), gains_(gains), worker_(worker) {}

  // row_sweep.hpp describes the methods. The input must have one layer.
  Layer make_top(const State& input, const Shape& shape, size_t /*group*/) {
    const Shape grown = shape.with(input.major);
    return {program_.basis(grown, input.major), grown.degree(), sizeof(Entry), worker_.budget};
  }

  void absorb(const State& input, const Shape& shape, const Word*, const State& output) {
    const Shape grown = shape.with(input.major);
    const Basis basis = begin_lift(grown, output);
    const auto origins = sheet_origins(basis, grown.degree(), Simd::kWidth, worker_.budget);
    const Sheet<Simd> sheet{storage(), origins.data()};
    Divisions<Simd> divisions(input.layers[0], basis, grown.degree(), sheet, worker_);
    with_length(*basis.minor, [&](auto length) {
      for (int e = 0; e <= grown.degree(); ++e) {
        lift_degree<length()>(e, divisions, sheet, sheet, output);
      }
    });
  }

  // By degree. The sheets last until the next step.
  struct Derivatives {
    std::vector<Array<size_t>> origins;
    std::vector<Sheet<Simd>> sheets;
  };

  Derivatives lower(const Layer& top, int variables) {
    const Basis basis = top.basis();
    links_ = link_children(*basis.major, top.degree(), variables);
    minor_offset_ = variables;
    Derivatives all;
    Word* words = storage();
    for (int e = 0; e <= top.degree(); words += sheet_vectors(basis, e++, Simd::kWidth)) {
      all.origins.push_back(sheet_origins(basis, e, Simd::kWidth, worker_.budget));
      all.sheets.push_back({words, all.origins.back().data()});
    }
    all.sheets.back().read(top);
    with_length(*basis.minor, [&](auto length) {
      for (int e = top.degree() - 1; e >= 0; --e) {
        lower_degree<length()>(e, basis, all.sheets[e + 1], all.sheets[e]);
      }
    });
    return all;
  }

  void lift(const Derivatives& all, const Shape& shape, const State& output) {
    const Basis basis = begin_lift(shape, output);
    with_length(*basis.minor, [&](auto length) {
      for (int e = 0; e <= shape.degree(); ++e) {
        StoredLines terms{all.sheets[e]};
        lift_degree<length()>(e, terms, all.sheets[std::max(e - 1, 0)], all.sheets[e], output);
      }
    });
  }

  // The sheets' memory is kept from step to step, as fresh pages would slow small steps down.
  void release() { storage_ = Buffer(); }

 private:
  // A source for the lift, as Divisions is.
  struct StoredLines {
    Sheet<Simd> sheet;

    template <class Table>
    const Word* next(const Field<Simd>&, const Line& line, Table) const {
      return sheet.row(line.tail);
    }
  };

  Word* storage() {
    storage_.reserve(worker_.budget, program_.sheets().most_vectors() * sizeof(Word));
    return storage_.as<Word>();
  }

  Basis begin_lift(const Shape& shape, const State& output) {
    const Basis basis = output.layers.back().basis();
    link_boxes(*basis.major, shape.degree(), shape.pole_order(output.major), links_);
    minor_offset_ = shape.pole_order(opposite(output.major));
    return basis;
  }

  // The formula of lift.hpp. The two sheets may be the same. A degree that is kept stays in its
  // sheet: its divisor is 0, so what L makes of it contributes nothing.
  template <int kLength, class Source>
  [[gnu::noinline]] void lift_degree(int degree, Source& source, Sheet<Simd> smaller,
                                     Sheet<Simd> sheet, const State& output) {
    const Field<Simd> field = field_;
    const Basis basis = output.layers.back().basis();
    const Segments<Simd, kLength> segments(
        program_.sheets().windows(*basis.minor, Direction::kDown));
    const Word gain = gains_.by_degree()[degree], offset = Word{} + minor_offset_;
    const long length = basis.major->length();
    for (Line line(basis, degree, Simd::kWidth); line.advance();) {
      const Word* terms = source.next(field, line, segments);
      const Link* link = &links_[line.tail * length];
      // A row that is new in this degree takes nothing from its own past.
      const Word* own = smaller.row(line.last_block > 0 ? line.tail : 0);
      const Word first_weight = Word{} + (link->weight + degree);
      const Word last_block = Word{} + uint32_t(line.last_block);
      Word* out = sheet.row(line.tail);
      for (size_t s = line.segments; s-- > 0;) {
        Wide sum = Simd::product(terms[s], gain) + segments.boxes(own, s, offset) +
                   Simd::product(segments.before_block(own[s], s, last_block),
                                 first_weight - segments.sizes(s));
#pragma GCC unroll 1
        for (long i = 1; i < length; ++i) {
          sum = sum + Simd::scaled(smaller.row(link[i].tail) + s, Word{} + link[i].weight);
        }
        out[s] = field.reduce(sum);
      }
      worker_.tick(line.segments);
    }
    if (const int kept = gains_.layer_of()[degree]; kept >= 0) sheet.write(output.layers[kept]);
  }

  // The formula of lower.hpp.
  template <int kLength>
  [[gnu::noinline]] void lower_degree(int degree, Basis basis, Sheet<Simd> larger,
                                      Sheet<Simd> sheet) {
    const Field<Simd> field = field_;
    const Segments<Simd, kLength> segments(program_.sheets().windows(*basis.minor, Direction::kUp));
    const Word offset = Word{} + minor_offset_;
    const long length = basis.major->length();
    for (Line line(basis, degree, Simd::kWidth); line.advance();) {
      const Link* link = &links_[line.tail * length];
      const Word* own = larger.row(line.tail);
      const Link second = length > 1 && line.last_block > 0 ? link[1] : Link{0, 0};
      const Word first_weight = Word{} + (link->weight + degree);
      const Word last_block = Word{} + uint32_t(line.last_block);
      Word* out = sheet.row(line.tail);
      for (size_t s = line.segments; s-- > 0;) {
        const Word under = segments.before_block(larger.row(second.tail)[s], s, last_block);
        Wide sum = segments.boxes(own, s, offset) +
                   Simd::product(own[s], first_weight - segments.sizes(s)) +
                   Simd::scaled(&under, Word{} + second.weight);
#pragma GCC unroll 1
        for (long i = 2; i < length; ++i) {
          sum = sum + Simd::scaled(larger.row(link[i].tail) + s, Word{} + link[i].weight);
        }
        out[s] = field.reduce(sum);
      }
      worker_.tick(line.segments);
    }
  }

  const Program& program_;
  const Field<Simd>& field_;
  const Gains<Simd>& gains_;
  Worker& worker_;
  Buffer storage_;
  // The boxes of mu, and what a box of lambda weighs beside its content.
  std::vector<Link> links_;
  uint32_t minor_offset_ = 0;
};
