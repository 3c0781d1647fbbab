#include "step_table.hpp"

namespace birkhoff::residue {
namespace {

using Place = StepTable::Place;

template <class Function>
void for_each_of_size(const PartitionIndex& partitions, int size, Function function) {
  for (size_t tail = 0; tail < partitions.count(size); ++tail) function(Partition{size, tail});
}

// Visits the pairs of one degree in the order of a layer.
template <class Function>
void for_each_pair(Basis basis, int degree, Function function) {
  for (size_t tail = 0; tail < basis.major->below(1, degree + 1); ++tail) {
    for (int q = 0; q <= degree; ++q) {
      if (tail >= basis.major->count(degree - q)) continue;
      const Partition mu{degree - q, tail};
      for_each_of_size(*basis.minor, q, [&](Partition lambda) { function(mu, lambda); });
    }
  }
}

// The index of a pair among the entries in use of a layer.
class LayerIndex {
 public:
  LayerIndex(Basis basis, int degree)
      : basis_(basis), rows_(basis, 1, degree), first_(first_in_use(basis, degree)) {}

  size_t size() const { return rows_.size() - first_; }
  size_t operator()(Partition mu, Partition lambda) const {
    const size_t row = rows_.offset(basis_.major->key(mu.tail), mu.tail);
    return row + basis_.minor->start(lambda.size) + lambda.tail - first_;
  }

 private:
  Basis basis_;
  Rows rows_;
  size_t first_;
};

class Writer {
 public:
  Writer(StepTable& table, Basis basis, int degree, size_t inputs)
      : table_(table), basis_(basis), inputs_(inputs) {
    table.origins = {1 + 2 * inputs};
    for (int e = 0; e <= degree; ++e) {
      layers_.emplace_back(basis, e);
      table.origins.push_back(table.origins.back() + layers_.back().size());
    }
    table.sources.assign(table.origins.back() - table.origins[0], 0);
  }

  // The signed copy of vector/branching.hpp, for one entry of the input.
  void expand_bialternant(Basis input, Partition mu, Partition lambda, size_t entry) {
    if (input.minor != basis_.minor) lambda.tail = basis_.minor->from_shorter(lambda.tail);
    Parts parts{}, nu{};
    for (int i = 0; i < input.major->length(); ++i) parts[i] = part_of(*input.major, mu, i);
    const int length = basis_.major->length();
    for (int i = 0; i <= length && parts[i] >= i; ++i) {
      for (int j = 0; j < length; ++j) nu[j] = j < i ? parts[j] + 1 : parts[j + 1];
      Suffixes suffixes;
      basis_.major->locate(nu, suffixes);
      source(place({mu.size - parts[i] + i, suffixes.rank[1]}, lambda)) =
          1 + entry + i % 2 * inputs_;
    }
  }

  // Divides by prod (1 - u_j) on one side, up to this degree. Neighbours in the list are
  // independent, and the entries with one size on the other side stay in cache together.
  void divide(bool is_major, int degree) {
    const PartitionIndex& own = *(is_major ? basis_.major : basis_.minor);
    const PartitionIndex& other = *(is_major ? basis_.minor : basis_.major);
    for (int fixed = 0; fixed < degree; ++fixed) {
      for (int i = own.length() - 1; i >= 0; --i) {
        for (int size = 1; size <= degree - fixed; ++size) {
          for_each_of_size(own, size, [&](Partition larger) {
            Partition smaller = larger;
            if (!remove_box(own, smaller, i)) return;
            for_each_of_size(other, fixed, [&](Partition beside) {
              add(is_major ? place(larger, beside) : place(beside, larger),
                  is_major ? place(smaller, beside) : place(beside, smaller));
            });
          });
        }
      }
    }
  }

  void list_parents(Partition mu, Partition lambda, int major_pole, int minor_pole) {
    for (bool is_major : {true, false}) {
      const PartitionIndex& own = *(is_major ? basis_.major : basis_.minor);
      for (int i = 0; i < own.length(); ++i) {
        Partition smaller = is_major ? mu : lambda;
        const int weight = (is_major ? major_pole : minor_pole) + part_of(own, smaller, i) - 1 - i;
        const bool has_box = remove_box(own, smaller, i);
        table_.weights.push_back(has_box ? weight : 0);
        table_.parents.push_back(!has_box   ? 0
                                 : is_major ? place(smaller, lambda)
                                            : place(mu, smaller));
      }
    }
  }

 private:
  Place place(Partition mu, Partition lambda) const {
    const int degree = mu.size + lambda.size;
    return table_.origins[degree] + layers_[degree](mu, lambda);
  }
  Place& source(Place entry) { return table_.sources[entry - table_.origins[0]]; }

  void add(Place entry, Place term) {
    if (source(term) == 0) return;
    // The input is never overwritten, so an entry that equals one of its own needs no copy.
    if (source(entry) == 0 && source(term) != term) {
      source(entry) = source(term);
      return;
    }
    table_.additions.push_back({entry, source(entry), source(term)});
    source(entry) = entry;
  }

  StepTable& table_;
  Basis basis_;
  size_t inputs_;
  std::vector<LayerIndex> layers_;
};

}  // namespace

StepTable::StepTable(const Shape& shape, Side major, Basis input, Basis swapped, Basis output)
    : input_rows(input, 1, shape.degree()),
      output_rows(output, 1, shape.with(major).degree()),
      parts(output.major->length() + output.minor->length()) {
  const Shape grown = shape.with(major);
  const LayerIndex swapped_index(swapped, shape.degree());
  Writer writer(*this, output, grown.degree(), swapped_index.size());
  transposed.reserve(swapped_index.size());
  for_each_pair(input, shape.degree(), [&](Partition mu, Partition lambda) {
    writer.expand_bialternant(input, mu, lambda, transposed.size());
    transposed.push_back(swapped_index(lambda, mu));
  });
  additions.reserve(sources.size() * parts);
  writer.divide(true, std::min(shape.degree(), grown.degree()));
  writer.divide(false, grown.degree());
  additions.shrink_to_fit();
  parents.reserve(sources.size() * parts);
  weights.reserve(sources.size() * parts);
  for (int e = 0; e <= grown.degree(); ++e) {
    for_each_pair(output, e, [&](Partition mu, Partition lambda) {
      writer.list_parents(mu, lambda, grown.pole_order(major), grown.pole_order(opposite(major)));
    });
  }
}

size_t StepTable::bytes() const {
  return transposed.size() * sizeof(uint32_t) + additions.size() * sizeof(Addition) +
         (sources.size() + parents.size()) * sizeof(Place) + weights.size() * sizeof(uint32_t);
}

}  // namespace birkhoff::residue
