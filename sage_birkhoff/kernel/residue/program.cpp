#include "program.hpp"

#include <set>

namespace birkhoff::residue {
namespace {

// In entries: enough to hide the cost of handing a chunk to a thread.
constexpr double kChunkWork = 20000;
constexpr size_t kMostStepsForBatches = 128;

// The time of a vector in a tile of 16 rows, over that in a tile of 8.
constexpr double kWideVectorTime = 1.6;

// The time of an entry, in any unit. Each part adds a neighbour to read, and a level of rows.
double entry_time(const Shape& shape) {
  const int parts = shape.length(kRow) + shape.length(kColumn);
  return 30 + parts * parts;
}

bool is_active(const Step& step) {
  return step.action == Action::kAbsorb || step.action == Action::kCross;
}

}  // namespace

Program::Program(const Integral& source, Thresholds thresholds, size_t table_bytes, Team& team)
    : integral(source), order(find_order(source, team)), thresholds_(thresholds) {
  tabulate_partitions();
  count_kinds(team);
  tabulate_steps(table_bytes, team);
  choose_batches((table_bytes - std::min(table_bytes, table_bytes_)) / team.size());
  count_readers();
  choose_pulls();
  cut_into_chunks(team);
}

size_t Program::bytes() const {
  return order.steps.size() * sizeof(Step) +
         (order.terms.size() + readers_.size()) * sizeof(Value) + pulls_.size() + table_bytes_ +
         sheets_.bytes();
}

Sweep Program::sweep(const Step& step) const {
  if (!is_active(step) || (step.tied && integral.leading)) return Sweep::kRows;
  const Shape shape = order.shape(step), grown = shape.with(step.side);
  const double entries = kinds_[kind_index(shape, step.side)].entries;
  const int major = grown.length(step.side), minor = grown.length(opposite(step.side));
  const bool has_tiles = major >= 2 && minor >= 1;
  if (has_tiles && major + minor >= thresholds_.parts_for_tiles &&
      entries >= thresholds_.entries_for_tiles) {
    return Sweep::kTiles;
  }
  if (entries < thresholds_.entries_for_sheets) return Sweep::kRows;
  // Sheets have no remainder. And with no part in mu, the windows would take longer than the step.
  const bool crosses = step.action == Action::kCross;
  const int degree = (crosses ? grown.with(kRow) : grown).degree();
  const bool has_sheets = (crosses ? !integral.leading && major >= 2 : major >= 1) &&
                          degree <= Windows::kLargestSize && sheets_.is_complete();
  return has_sheets ? Sweep::kSheets : has_tiles ? Sweep::kTiles : Sweep::kRows;
}

bool Program::suits_wide_tiles(const Step& step) const {
  const Kind& kind = kinds_[kind_index(order.shape(step), step.side)];
  const bool is_forced = thresholds_.entries_for_tiles == 0;
  return is_forced || kWideVectorTime * kind.wide_vectors < kind.narrow_vectors;
}

void Program::prepare_sheets(int width, Team& team) {
  sheets_ = SheetPlan(width);
  std::set<std::pair<size_t, Action>> seen;
  for (const Step& step : order.steps) {
    const Shape shape = order.shape(step), grown = shape.with(step.side);
    if (sweep(step) != Sweep::kSheets) continue;
    if (!seen.insert({kind_index(shape, step.side), step.action}).second) continue;
    sheets_.include_absorbing(basis(grown, step.side), shape.degree(), grown.degree());
    if (step.action != Action::kCross) continue;
    const Shape crossed = grown.with(kRow);
    sheets_.include_mirror(basis(grown, kRow), grown.degree());
    sheets_.include_absorbing(basis(crossed, kRow), grown.degree(), crossed.degree());
  }
  sheets_.make_windows(team);
}

void Program::tabulate_partitions() {
  std::vector<int> largest_size;
  Shape shape{{order.table[kRow], order.table[kColumn]}, {}};
  for (int r = 1; r <= order.table[kRow]; ++r) {
    for (int c = r == 1 ? 0 : 1; c <= order.table[kColumn]; ++c) {
      shape.cluster[kRow] = r;
      shape.cluster[kColumn] = c;
      for (Side side : {kRow, kColumn}) {
        const size_t length = shape.length(side);
        if (length >= largest_size.size()) largest_size.resize(length + 1);
        largest_size[length] = std::max(largest_size[length], shape.degree());
      }
    }
  }
  for (size_t length = 0; length < largest_size.size(); ++length) {
    partitions_.emplace_back(length, largest_size[length]);
  }
}

void Program::count_kinds(Team& team) {
  kinds_.resize(2 * size_t(order.table[kRow] + 1) * (order.table[kColumn] + 1));
  for (const Step& step : order.steps) {
    if (!is_active(step)) continue;
    const Shape shape = order.shape(step), grown = shape.with(step.side);
    Kind& kind = kinds_[kind_index(shape, step.side)];
    if (kind.steps++ > 0) continue;
    team.check(0);
    const Basis out = basis(grown, step.side);
    for (int s = 0; s <= grown.degree(); ++s) {
      const size_t rows = out.major->count(s);
      const double length = out.minor->start(grown.degree() - s + 1);
      kind.entries += rows * length;
      kind.narrow_vectors += (rows + 7) / 8 * length;
      kind.wide_vectors += (rows + 15) / 16 * length;
    }
  }
}

void Program::tabulate_steps(size_t bytes, Team& team) {
  for (int r = 1; r <= order.table[kRow]; ++r) {
    for (int c = 0; c <= order.table[kColumn]; ++c) {
      const Shape shape{{order.table[kRow], order.table[kColumn]}, {r, c}};
      for (Side side : {kRow, kColumn}) {
        Kind& kind = kinds_[kind_index(shape, side)];
        if (kind.steps == 0 || kind.steps < thresholds_.steps_for_a_table) continue;
        if (table_bytes_ + kind.entries * kTableBytesPerEntry > bytes) continue;
        const Basis input = basis(shape, side);
        const double places = 1 + 2 * Rows(input, 1, shape.degree()).size() + kind.entries;
        if (places >= StepTable::kMostPlaces) continue;
        team.check(0);
        kind.table = std::make_unique<StepTable>(shape, side, input, basis(shape, opposite(side)),
                                                 basis(shape.with(side), side));
        table_bytes_ += kind.table->bytes();
      }
    }
  }
}

void Program::choose_batches(size_t bytes) {
  for (Kind& kind : kinds_) {
    kind.batched = kind.table && kind.steps / kTablesForBatches >= thresholds_.steps_for_a_table &&
                   kind.entries * kBatchBytesPerEntry <= bytes;
  }
}

void Program::count_readers() {
  readers_.assign(2 * order.steps.size(), 0);
  for (const Step& step : order.steps) {
    for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) ++readers_[order.terms[k]];
  }
  ++readers_[order.answer()];
}

void Program::choose_pulls() {
  double sums = 0, results = 0;
  for (size_t i = 0; i < order.steps.size(); ++i) {
    const double entries = entries_visited(order.steps[i]);
    results += entries;
    if (!shares_its_sum(order, i)) sums += entries;
  }
  if (integral.folded || sums > thresholds_.sums_for_pulling * results) return;
  held_share_ = sums / results;
  pulls_ = plan_pulls(order, readers_);
}

double Program::entries_visited(const Step& step) const {
  if (!is_active(step)) return 0;
  const Shape shape = order.shape(step);
  double entries = kinds_[kind_index(shape, step.side)].entries;
  // A crossing visits about as much again for its row, and twice for its mirror or remainder.
  if (step.action == Action::kCross) entries *= 4;
  // A state that could not be lifted has a layer for each degree.
  if (step.tied && integral.leading) {
    entries *= 1 + shape.degree() / (shape.length(kRow) + shape.length(kColumn) + 1) / 1.25;
  }
  return entries;
}

// A batch ends with its chunk, so a chunk should fill several. But each thread needs chunks.
size_t Program::fewest_steps_in_a_chunk(const Step& step) const {
  if (!suits_batches(step)) return 1;
  const size_t alike = kinds_[kind_index(order.shape(step), step.side)].steps;
  return std::clamp<size_t>(alike / 4, 2, kMostStepsForBatches);
}

// The steps of one state form a chain of running sums. A cut inside the chain makes the next chunk
// wait for this one's last sum, so it is made only where a chunk is a single large step.
void Program::cut_into_chunks(Team& team) {
  Chunk chunk{0, 0, 0};
  double chunk_work = 0, time = 0;
  for (size_t i = 0; i < order.steps.size(); ++i) {
    if (i % 1024 == 0) team.check(0);
    double weight = 0;
    const auto include = [&](const Step& step) {
      const double work = entries_visited(step) + kStepWork;
      work_ += work;
      if (suits_batches(step) || sweep(step) != Sweep::kRows) tiled_work_ += work;
      weight += std::min(work, kChunkWork / fewest_steps_in_a_chunk(step));
      chunk.share += work * entry_time(order.shape(step));
    };
    const Step& step = order.steps[i];
    if (!pulls() || step.action == Action::kSum) include(step);
    for (uint32_t k = step.terms_begin; pulls() && k < step.terms_end; ++k) {
      if (pulls_[k] != Pull::kNone) include(order.steps[step_of(order.terms[k])]);
    }
    chunk_work += weight;
    chunk.steps_end = i + 1;

    const bool is_last = i + 1 == order.steps.size();
    const bool chain_ends = is_last || is_result(order.terms[order.steps[i + 1].terms_begin]);
    if (is_last || weight >= kChunkWork || (chain_ends && chunk_work >= kChunkWork)) {
      chunks_.push_back(chunk);
      time += chunk.share;
      chunk = {chunk.steps_end, chunk.steps_end, 0};
      chunk_work = 0;
    }
  }
  for (Chunk& each : chunks_) each.share /= time;
}

}  // namespace birkhoff::residue
