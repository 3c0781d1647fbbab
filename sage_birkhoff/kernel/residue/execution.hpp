// One run of a program for one vector of lanes, which any number of threads may share.
#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "arithmetic.hpp"

namespace birkhoff::residue {

class Execution {
 public:
  // `share` is its part of the whole run.
  Execution(const Program& program, Budget& budget, double share);
  ~Execution() { budget_.refund(bytes()); }

  // Runs chunks until none is left to start. The thread that ran the last step gets the answer.
  const State* work(Arithmetic& arithmetic, Worker& worker);

 private:
  struct Slot {
    std::shared_ptr<const State> state;
    std::atomic<uint32_t> unread{0};
    std::atomic<bool> ready{false};
  };

  size_t bytes() const { return program_.readers().size() * sizeof(Slot); }
  const Chunk* claim(Worker& worker);
  bool can_start(const Chunk& chunk) const;
  // The two ways to run some steps of one size; see pulls.hpp.
  void push(size_t begin, size_t end, Arithmetic& arithmetic);
  void pull(size_t begin, size_t end, Arithmetic& arithmetic);
  std::shared_ptr<const State> add_up(size_t index, Arithmetic& arithmetic);
  void end_reading(Value value);
  void store(Value value, std::shared_ptr<const State> state);
  // For other threads.
  void mark_ready(Value value) { slots_[value].ready.store(true, std::memory_order_release); }

  const Program& program_;
  Budget& budget_;
  const double share_;
  std::vector<Slot> slots_;

  std::mutex mutex_;
  std::condition_variable published_;
  std::vector<bool> claimed_;
  size_t first_unclaimed_ = 0;
};

}  // namespace birkhoff::residue
