// The entry point of the residue kernel.
#pragma once

#include <string>
#include <vector>

#include "arithmetic.hpp"

namespace birkhoff::residue {

// The part of the memory that tables of steps may take.
constexpr double kTableMemory = 0.125;
// If a vector would have so few lanes, and so much of the work suits batches, sheets or tiles, each
// lane runs alone.
constexpr int kMostSingleLanes = 2;
constexpr double kTiledShare = 0.9;

struct Resources {
  std::string simd;
  // The most lanes side by side: a power of two that the path offers.
  int width;
  int threads;
  // How many vectors of lanes are under way at once. The threads are spread over them.
  int vectors_at_once;
  size_t memory;
  Thresholds thresholds = {};
};

struct Outcome {
  // For each lane, the count or the leading coefficient modulo its prime.
  std::vector<uint32_t> residues;
  size_t peak_bytes;
};

struct Survey {
  size_t steps;
  // The entries that one vector of lanes visits.
  double work;
  // Those of them in steps that go by sheets or tiles if there is one lane.
  double tiled_work;
  // The states that are held, over one for each step.
  double held_share;
};

// Draws up the order of integration without running it.
Survey survey(const Integral& integral, Monitor monitor);

// Primes lie between m n + m + n and 2^31. Throws std::bad_alloc or Stopped.
Outcome evaluate(const Integral& integral, const std::vector<Lane>& lanes,
                 const Resources& resources, Monitor monitor);

}  // namespace birkhoff::residue
