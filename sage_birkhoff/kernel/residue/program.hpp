// An order of integration made ready to run: its tables of partitions, and its steps cut into
// chunks for threads.
#pragma once

#include <memory>
#include <vector>

#include "pulls.hpp"
#include "sheet_plan.hpp"
#include "sign_rule.hpp"
#include "step_table.hpp"

namespace birkhoff::residue {

// What a step costs before its first entry, in entries.
constexpr double kStepWork = 50;
// About what a table takes for each entry that its step visits.
constexpr double kTableBytesPerEntry = 48;
// The same for a thread's batch of steps.
constexpr double kBatchBytesPerEntry = 160;
// With one lane, steps go in batches if they are this many times enough for a table.
constexpr size_t kTablesForBatches = 16;

struct Chunk {
  uint32_t steps_begin, steps_end;
  // Its part of the time of the whole program.
  double share;
};

// Where the ways of taking a step meet. Only the speed depends on these; tests move them.
struct Thresholds {
  // A shape gets a table if so many steps share it.
  size_t steps_for_a_table = 8;
  // With one lane, a step goes by sheets if it visits so many entries, and by tiles from the second
  // number on, where sheets no longer fit in cache.
  double entries_for_sheets = 300, entries_for_tiles = 4e6;
  // With fewer parts in mu and lambda together, sheets are the faster at any size.
  int parts_for_tiles = 7;
  // A program pulls if it has at most so many different sums for each result.
  double sums_for_pulling = 0.8;
};

enum class Sweep { kRows, kSheets, kTiles };

class Program {
 public:
  // The tables of steps and their batches take no more than about `table_bytes`.
  Program(const Integral& integral, Thresholds thresholds, size_t table_bytes, Team& team);

  const Integral& integral;
  const Order order;

  Basis basis(const Shape& shape, Side major) const {
    return {&partitions_[shape.length(major)], &partitions_[shape.length(opposite(major))]};
  }
  // The table for absorbing a variable of this side, or nullptr.
  const StepTable* table(const Shape& shape, Side side) const {
    return kinds_[kind_index(shape, side)].table.get();
  }
  // Whether so many steps share this one's table that each can take a lane.
  bool suits_batches(const Step& step) const {
    return step.action == Action::kAbsorb &&
           kinds_[kind_index(order.shape(step), step.side)].batched;
  }
  // How a step goes with one lane, outside a batch.
  Sweep sweep(const Step& step) const;
  // Whether the step fills tiles of 16 rows well enough to beat those of 8.
  bool suits_wide_tiles(const Step& step) const;

  // Must precede a run with one lane on a path with vectors of this width.
  void prepare_sheets(int width, Team& team);
  const SheetPlan& sheets() const { return sheets_; }

  // See pulls.hpp.
  bool pulls() const { return !pulls_.empty(); }
  Pull pull(size_t term) const { return pulls_[term]; }
  // The states that are held, over those that pushing would hold.
  double held_share() const { return held_share_; }

  const std::vector<Chunk>& chunks() const { return chunks_; }
  // How many steps read each value.
  const std::vector<uint32_t>& readers() const { return readers_; }
  // The entries that all steps visit, and those of them in steps that can fill vectors with one
  // lane.
  double work() const { return work_; }
  double tiled_work() const { return tiled_work_; }
  size_t bytes() const;

 private:
  // The steps that absorb a variable of one side into clusters of one shape.
  struct Kind {
    size_t steps = 0;
    double entries = 0;
    // The vectors that it visits in tiles of 8 and of 16 rows.
    double narrow_vectors = 0, wide_vectors = 0;
    std::unique_ptr<StepTable> table;
    bool batched = false;
  };

  size_t kind_index(const Shape& shape, Side side) const {
    return 2 * (shape.cluster[kRow] * size_t(shape.table[kColumn] + 1) + shape.cluster[kColumn]) +
           side;
  }
  void tabulate_partitions();
  void count_kinds(Team& team);
  void tabulate_steps(size_t bytes, Team& team);
  void choose_batches(size_t bytes);
  void count_readers();
  void choose_pulls();
  void cut_into_chunks(Team& team);
  size_t fewest_steps_in_a_chunk(const Step& step) const;
  double entries_visited(const Step& step) const;

  const Thresholds thresholds_;
  std::vector<PartitionIndex> partitions_;
  std::vector<Kind> kinds_;
  SheetPlan sheets_{1};
  std::vector<Chunk> chunks_;
  std::vector<uint32_t> readers_;
  std::vector<Pull> pulls_;
  double work_ = 0, tiled_work_ = 0, held_share_ = 1;
  size_t table_bytes_ = 0;
};

}  // namespace birkhoff::residue
