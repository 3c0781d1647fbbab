// What the loops over a row have in common.
//
// Everything in this folder is included once for each instruction set, inside an unnamed namespace.
// Lambdas do no arithmetic on vectors, since a compiler may not give them that instruction set.

// The first blocks of a row. The others are zero.
template <class Simd>
struct Row {
  const typename Simd::Word* entries;
  int blocks;
};

// The same as it is stored.
template <class Lanes>
struct EntryRow {
  const typename Lanes::Entry* entries;
  int blocks;
};

// An entry is a whole vector, or one residue. These read and write a vector's worth of either.
template <class Word, class Entry>
Word load(const Entry* entries) {
  if constexpr (sizeof(Entry) == sizeof(Word)) {
    return *entries;
  } else {
    Word word;
    std::memcpy(&word, entries, sizeof(Word));
    return word;
  }
}

template <class Word, class Entry>
void store(Entry* entries, Word word) {
  if constexpr (sizeof(Entry) == sizeof(Word)) {
    *entries = word;
  } else {
    std::memcpy(entries, &word, sizeof(Word));
  }
}

// All bits in the first `count` lanes.
template <class Word>
Word first_lanes(size_t count) {
  constexpr size_t kWidth = sizeof(Word) / sizeof(uint32_t);
  Word lanes;
  for (size_t i = 0; i < kWidth; ++i) lanes[i] = i;
  return Word(lanes < uint32_t(std::min(count, kWidth)));
}

// A vector's worth of entries, with zeros after the first `count`, which is positive.
template <class Word, class Entry>
Word load_first(const Entry* entries, size_t count) {
  if constexpr (sizeof(Entry) == sizeof(Word)) {
    return *entries;
  } else {
    return load<Word>(entries) & first_lanes<Word>(count);
  }
}

// The place in a row of the partitions of one size.
struct Block {
  size_t start = 0, count = 0, previous_count = 0;

  void advance(const PartitionIndex& partitions, int size) {
    start += count;
    previous_count = count;
    count = partitions.start(size + 1) - start;
  }
  // While entry j is computed, entry (reach - j) is fetched, which lies in a later block.
  size_t reach() const { return 2 * count + count / 8 + 16; }
};

// A neighbour of a tail, and the weight of the box between them.
struct Link {
  uint32_t tail, weight;
};

inline size_t widest_block(const PartitionIndex& partitions, int degree) {
  return partitions.below(1, degree + 1);
}

// Tables by tail and part have a slot for the first part even where there is none.
inline int stride(const PartitionIndex& partitions) { return std::max(partitions.length(), 1); }

// Calls `function` with the number as a constant if it lies from 2 to kLargest, and else with 0.
template <int kLargest, class Function>
void with_constant(int number, Function function) {
  if constexpr (kLargest < 2) {
    function(std::integral_constant<int, 0>{});
  } else if (number == kLargest) {
    function(std::integral_constant<int, kLargest>{});
  } else {
    with_constant<kLargest - 1>(number, function);
  }
}

template <class Function>
void with_length(const PartitionIndex& partitions, Function function) {
  with_constant<6>(partitions.length(), function);
}

// Blocks are swept backwards but lie forwards, which the hardware does not foresee. The address
// may be past the end of its array.
template <class Word>
void prefetch(const Word* base, size_t index) {
  const uintptr_t address = reinterpret_cast<uintptr_t>(base) + index * sizeof(Word);
  __builtin_prefetch(reinterpret_cast<const void*>(address));
}

// Visits the tiles of one size from the last tail down, so that no tile overwrites a later one's
// parents.
template <class Lanes, class Function>
void for_each_tile(Basis basis, int degree, int size, Function function) {
  for (size_t end = basis.major->count(size); end > 0;) {
    const int rows = std::min<size_t>(end, Lanes::kRows);
    end -= rows;
    function(Tile(basis, degree, size, end, rows));
  }
}
