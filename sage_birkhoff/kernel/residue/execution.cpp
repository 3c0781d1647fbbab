#include "execution.hpp"

namespace birkhoff::residue {
namespace {

// How far a thread looks past a chunk that has to wait. Running ahead costs memory.
constexpr size_t kLookahead = 32;
// Values are published without the lock, so a waiter may miss its wake-up.
constexpr std::chrono::microseconds kLongestWait{500};

bool same_size(const Step& a, const Step& b) {
  return a.cluster[kRow] + a.cluster[kColumn] == b.cluster[kRow] + b.cluster[kColumn];
}

}  // namespace

Execution::Execution(const Program& program, Budget& budget, double share)
    : program_(program),
      budget_(budget),
      share_(share),
      slots_(program.readers().size()),
      claimed_(program.chunks().size()) {
  budget.charge(bytes());
}

const State* Execution::work(Arithmetic& arithmetic, Worker& worker) {
  const std::vector<Step>& steps = program_.order.steps;
  const State* answer = nullptr;
  while (const Chunk* chunk = claim(worker)) {
    // What absorbs a variable is read only at a larger cluster, so one size can finish together.
    for (size_t begin = chunk->steps_begin, end; begin < chunk->steps_end; begin = end) {
      for (end = begin; end < chunk->steps_end && same_size(steps[begin], steps[end]); ++end) {
        run(end, arithmetic);
      }
      arithmetic.finish();
      for (size_t index = begin; index < end; ++index) mark_ready(result_of(index));
      published_.notify_all();
    }
    worker.team.advance(chunk->share * share_);
    if (chunk == &program_.chunks().back()) answer = slots_[program_.order.answer()].state.get();
  }
  return answer;
}

const Chunk* Execution::claim(Worker& worker) {
  const std::vector<Chunk>& chunks = program_.chunks();
  for (;;) {
    worker.team.check(worker.member);
    std::unique_lock<std::mutex> lock(mutex_);
    while (first_unclaimed_ < chunks.size() && claimed_[first_unclaimed_]) ++first_unclaimed_;
    if (first_unclaimed_ == chunks.size()) return nullptr;
    for (size_t i = first_unclaimed_; i < std::min(chunks.size(), first_unclaimed_ + kLookahead);
         ++i) {
      if (claimed_[i] || !can_start(chunks[i])) continue;
      claimed_[i] = true;
      return &chunks[i];
    }
    published_.wait_for(lock, kLongestWait);
  }
}

bool Execution::can_start(const Chunk& chunk) const {
  const Order& order = program_.order;
  for (size_t index = chunk.steps_begin; index < chunk.steps_end; ++index) {
    for (uint32_t k = order.steps[index].terms_begin; k < order.steps[index].terms_end; ++k) {
      const Value term = order.terms[k];
      const bool is_foreign = term < sum_of(chunk.steps_begin);
      if (is_foreign && !slots_[term].ready.load(std::memory_order_acquire)) return false;
    }
  }
  return true;
}

void Execution::run(size_t index, Arithmetic& arithmetic) {
  const Order& order = program_.order;
  const Step& step = order.steps[index];
  std::shared_ptr<const State> input;
  if (step.action != Action::kStart) {
    input = slots_[order.terms[step.terms_begin]].state;
    if (step.terms_end - step.terms_begin > 1 || input->major != step.side) {
      std::vector<const State*> terms;
      terms.reserve(step.terms_end - step.terms_begin);
      for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) {
        terms.push_back(slots_[order.terms[k]].state.get());
      }
      input = std::make_shared<State>(arithmetic.sum(order.shape(step), step.side, terms));
    }
    for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) {
      Slot& slot = slots_[order.terms[k]];
      if (slot.unread.fetch_sub(1, std::memory_order_acq_rel) == 1) slot.state.reset();
    }
    store(sum_of(index), input);
    mark_ready(sum_of(index));
    published_.notify_all();
  }
  if (step.action != Action::kSum) {
    store(result_of(index), std::make_shared<State>(arithmetic.act(step, input.get())));
  }
}

void Execution::store(Value value, std::shared_ptr<const State> state) {
  const uint32_t readers = program_.readers()[value];
  if (readers == 0) return;
  slots_[value].state = std::move(state);
  slots_[value].unread.store(readers, std::memory_order_relaxed);
}

}  // namespace birkhoff::residue
