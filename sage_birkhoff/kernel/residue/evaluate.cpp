#include "evaluate.hpp"

#include <stdexcept>

#include "execution.hpp"

namespace birkhoff::residue {
namespace {

ArithmeticFactory find_arithmetic(const std::string& simd, int width) {
  if (width == 1 && simd != "portable") {
    const auto portable_tiles = [](int) { return ArithmeticFactory{}; };
    return find_vectorised(simd, widest_vector(simd), avx512_tiles, avx2_tiles, +portable_tiles);
  }
  return find_vectorised(simd, width, avx512_arithmetic, avx2_arithmetic, portable_arithmetic);
}

// The lanes of one execution.
struct Span {
  size_t first;
  int count, width;
};

std::vector<Span> deal_lanes(size_t lanes, const Resources& resources, const Program& program) {
  const bool tiles_pay =
      resources.simd != "portable" && program.tiled_work() > kTiledShare * program.work();
  std::vector<Span> spans;
  for (size_t first = 0; first < lanes; first += spans.back().count) {
    int count = std::min<size_t>(resources.width, lanes - first), width = resources.width;
    if (tiles_pay && count <= kMostSingleLanes) count = 1;
    while (width / 2 >= count) width /= 2;
    spans.push_back({first, count, width});
  }
  return spans;
}

// The time of an execution, in any unit.
double relative_time(const Span& span) { return span.width + 4; }

void validate(const Resources& resources) {
  find_arithmetic(resources.simd, resources.width);
  if (resources.vectors_at_once < 1 || resources.threads < resources.vectors_at_once) {
    throw std::invalid_argument("each vector needs a thread");
  }
}

void validate(const Integral& integral, const std::vector<Lane>& lanes) {
  uint64_t lines[2] = {1, 0};
  for (Side side : {kRow, kColumn}) {
    size_t multisets = 1;
    for (int size : integral.sides[side].group_sizes) {
      multisets *= size + 1;
      lines[side] += size;
    }
    if (multisets != integral.sides[side].sum_ranks.size() || lines[side] < 2) {
      throw std::invalid_argument("each side needs two lines and a rank for each multiset");
    }
  }
  for (const Lane& lane : lanes) {
    if (lane.prime <= (lines[kRow] + 1) * (lines[kColumn] + 1) || lane.prime >> 31) {
      throw std::invalid_argument("a prime is out of range for this table");
    }
  }
}

// Hands the threads that share a vector of lanes the same execution.
class Executions {
 public:
  Executions(const Program& program, size_t count, Budget& budget)
      : program_(program), budget_(budget), running_(count), begun_(count) {}

  // Returns nullptr if the execution is over.
  std::shared_ptr<Execution> join(size_t index, double share) {
    std::lock_guard<std::mutex> lock(mutex_);
    if (begun_[index]) return running_[index].lock();
    std::shared_ptr<Execution> execution = std::make_unique<Execution>(program_, budget_, share);
    running_[index] = execution;
    begun_[index] = true;
    return execution;
  }

 private:
  const Program& program_;
  Budget& budget_;
  std::mutex mutex_;
  std::vector<std::weak_ptr<Execution>> running_;
  std::vector<bool> begun_;
};

}  // namespace

Survey survey(const Integral& integral, Monitor monitor) {
  validate(integral, {});
  Team team(1, monitor);
  const Program program(integral, {}, 0, team);
  return {program.order.steps.size(), program.work(), program.tiled_work(), program.held_share()};
}

Outcome evaluate(const Integral& integral, const std::vector<Lane>& lanes,
                 const Resources& resources, Monitor monitor) {
  validate(resources);
  validate(integral, lanes);
  Team team(resources.threads, monitor);
  Budget budget(resources.memory);
  Program program(integral, resources.thresholds, kTableMemory * resources.memory, team);
  const std::vector<Span> spans = deal_lanes(lanes.size(), resources, program);
  if (resources.simd != "portable" && !spans.empty() && spans.back().width == 1) {
    program.prepare_sheets(widest_vector(resources.simd), team);
  }
  budget.charge(program.bytes());

  double time = 0;
  for (const Span& span : spans) time += relative_time(span);
  std::vector<uint32_t> residues(lanes.size());
  Executions executions(program, spans.size(), budget);

  team.run([&](int member) {
    Worker worker(team, member, budget);
    for (size_t index = member % resources.vectors_at_once; index < spans.size();
         index += resources.vectors_at_once) {
      const auto [first, count, width] = spans[index];
      const auto execution = executions.join(index, relative_time(spans[index]) / time);
      if (!execution) continue;
      const auto arithmetic =
          find_arithmetic(resources.simd, width)(program, &lanes[first], count, worker);
      if (const State* answer = execution->work(*arithmetic, worker)) {
        std::copy_n(answer->layers[0].row<uint32_t>(0), count, &residues[first]);
      }
    }
  });
  return {residues, budget.peak()};
}

}  // namespace birkhoff::residue
