// A layer with all its derivatives: each degree is the sum of all partial derivatives of the next,
// divided by R. With k variables on each side, that sum removes a box from a Schur polynomial with
// weight (k + content of the box).

// The rows whose mu has one box more.
template <class Lanes>
Neighbours<Lanes> children_of(const Expansion& all, int size, size_t tail, int variables) {
  using Entry = typename Lanes::Entry;
  const PartitionIndex& major = *all.basis.major;
  Neighbours<Lanes> children;
  if (size == all.degree) return children;
  children.include(all.row<Entry>(size + 1, tail), variables + size - major.tail_size(tail));
  for (int i = 1; i < major.length(); ++i) {
    if (major.up(tail, i) >= major.count(size + 1)) continue;
    children.include(all.row<Entry>(size + 1, major.up(tail, i)),
                     variables + major.part(tail, i) - i);
  }
  return children;
}

// As link_boxes of boxes.hpp, with one box more. A box in part 1 also needs room under the first
// part. It has room exactly if the larger tail is among those of the next size.
inline std::vector<Link> link_children(const PartitionIndex& partitions, int degree,
                                       int variables) {
  const int length = partitions.length();
  std::vector<Link> links(partitions.count(degree) * length);
  for (size_t j = 0; j < partitions.count(degree); ++j) {
    links[j * length] = {0, static_cast<uint32_t>(variables - partitions.tail_size(j))};
    for (int i = 1; i < length; ++i) {
      const uint32_t up = partitions.up(j, i), weight = variables + partitions.part(j, i) - i;
      links[j * length + i] = up == kNoTail ? Link{0, 0} : Link{up, weight};
    }
  }
  return links;
}

// Fills the blocks of a row that come before block `last`.
template <int kLength, class Simd, class Children>
void lower_blocks(const Field<Simd> field, const PartitionIndex& minor, const Link* links,
                  const Children& children, int last, typename Simd::Word* row) {
  using Word = typename Simd::Word;
  const int length = kLength ? kLength : minor.length();
  for (int q = last - 1; q >= 0; --q) {
    const size_t start = minor.start(q), count = minor.count(q);
    const size_t larger_count = minor.count(q + 1);
    const Word* larger = row + start + count;
    for (size_t j = count; j-- > 0;) {
      const Link* link = &links[j * length];
      auto sum = children.add_to(Simd::scaled(larger + j, Word{} + (link->weight + q)), start + j);
      for (int i = 1; i < length; ++i) {
        if (link[i].tail >= larger_count) continue;
        sum = sum + Simd::scaled(larger + link[i].tail, Word{} + link[i].weight);
      }
      row[start + j] = field.reduce(sum);
    }
  }
}

template <int kLength, class Lanes>
void lower_rows(const Field<typename Lanes::Simd> field, const Layer& top, int variables,
                const Expansion& all, Lanes& lanes, Worker& worker) {
  using Word = typename Lanes::Word;
  using Entry = typename Lanes::Entry;
  const PartitionIndex& minor = *top.basis().minor;
  const int degree = top.degree();
  const std::vector<Link> links = link_children(minor, degree, variables);

  for (int size = degree; size >= 0; --size) {
    const int last = degree - size;
    const auto own_row = [&](size_t tail) { return all.row<Entry>(size, tail); };
    for_each_tile<Lanes>(top.basis(), degree, size, [&](const Tile& tile) {
      const auto children = lanes.neighbours(tile, minor.start(last), [&](size_t tail) {
        return children_of<Lanes>(all, size, tail, variables);
      });
      Word* row = lanes.open(tile, own_row);
      lanes.read(
          tile, [&](size_t tail) { return top.block<Entry>(tail, last); }, row + minor.start(last),
          minor.count(last));
      lower_blocks<kLength>(field, minor, links.data(), children, last, row);
      lanes.close(tile, own_row, tile.entries);
      worker.tick(tile.entries);
    });
  }
}
