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
    // But a pulled result is best added up at once, while it is in cache.
    const bool singly = program_.pulls() && !arithmetic.has_batches();
    for (size_t begin = chunk->steps_begin, end; begin < chunk->steps_end; begin = end) {
      end = begin + 1;
      while (!singly && end < chunk->steps_end && same_size(steps[begin], steps[end])) ++end;
      if (program_.pulls()) {
        pull(begin, end, arithmetic);
      } else {
        push(begin, end, arithmetic);
      }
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
      Value term = order.terms[k];
      if (program_.pulls() && is_result(term)) term = sum_of(step_of(term));
      const bool is_foreign = term < sum_of(chunk.steps_begin);
      if (is_foreign && !slots_[term].ready.load(std::memory_order_acquire)) return false;
    }
  }
  return true;
}

void Execution::push(size_t begin, size_t end, Arithmetic& arithmetic) {
  for (size_t index = begin; index < end; ++index) {
    const Step& step = program_.order.steps[index];
    const std::shared_ptr<const State> input = add_up(index, arithmetic);
    if (step.action == Action::kSum) continue;
    store(result_of(index), std::make_shared<State>(arithmetic.act(step, input.get())));
  }
  arithmetic.finish();
  for (size_t index = begin; index < end; ++index) mark_ready(result_of(index));
  published_.notify_all();
}

// A result with several readers needs no mark: they belong to one chain of running sums.
void Execution::pull(size_t begin, size_t end, Arithmetic& arithmetic) {
  const Order& order = program_.order;
  for (size_t index = begin; index < end; ++index) {
    for (uint32_t k = order.steps[index].terms_begin; k < order.steps[index].terms_end; ++k) {
      if (program_.pull(k) == Pull::kNone) continue;
      const size_t source = step_of(order.terms[k]);
      const State* input = slots_[sum_of(source)].state.get();
      const bool is_carried =
          program_.pull(k) == Pull::kWithNext &&
          slots_[sum_of(step_of(order.terms[k + 1]))].state->layers.size() == 1 &&
          arithmetic.carry(order.steps[source], *input);
      store(result_of(source),
            is_carried ? nullptr
                       : std::make_shared<State>(arithmetic.act(order.steps[source], input)));
      end_reading(sum_of(source));
    }
  }
  arithmetic.finish();
  for (size_t index = begin; index < end; ++index) add_up(index, arithmetic);
}

std::shared_ptr<const State> Execution::add_up(size_t index, Arithmetic& arithmetic) {
  const Order& order = program_.order;
  const Step& step = order.steps[index];
  std::shared_ptr<const State> sum;
  if (step.action != Action::kStart) {
    const Value first = order.terms[step.terms_begin];
    sum = slots_[first].state;
    // A sum that is held for long should lie with others like it, and not among the results.
    const bool moves =
        program_.pulls() && is_result(first) && program_.table(order.shape(step), step.side);
    if (step.terms_end - step.terms_begin > 1 || sum->major != step.side || moves) {
      std::vector<const State*> terms;
      terms.reserve(step.terms_end - step.terms_begin);
      for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) {
        if (const State* term = slots_[order.terms[k]].state.get()) terms.push_back(term);
      }
      sum = std::make_shared<State>(arithmetic.sum(step, terms));
    }
    for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) end_reading(order.terms[k]);
  }
  store(sum_of(index), sum);
  mark_ready(sum_of(index));
  published_.notify_all();
  return sum;
}

void Execution::end_reading(Value value) {
  Slot& slot = slots_[value];
  if (slot.unread.fetch_sub(1, std::memory_order_acq_rel) == 1) slot.state.reset();
}

void Execution::store(Value value, std::shared_ptr<const State> state) {
  const uint32_t readers = program_.readers()[value];
  if (readers == 0) return;
  slots_[value].state = std::move(state);
  slots_[value].unread.store(readers, std::memory_order_relaxed);
}

}  // namespace birkhoff::residue
