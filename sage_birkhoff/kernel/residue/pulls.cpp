#include "pulls.hpp"

namespace birkhoff::residue {

bool shares_its_sum(const Order& order, size_t step) {
  const Step& own = order.steps[step];
  if (own.terms_end - own.terms_begin != 1) return false;
  const Step& previous = order.steps[step - 1];
  return order.terms[own.terms_begin] == sum_of(step - 1) && previous.action == Action::kAbsorb &&
         previous.side == own.side;
}

std::vector<Pull> plan_pulls(const Order& order, std::vector<uint32_t>& readers) {
  std::vector<Pull> pulls(order.terms.size(), Pull::kNone);
  std::vector<bool> is_pulled(order.steps.size());
  for (const Step& step : order.steps) {
    // The source of the previous term, if nothing else reads that term.
    const Step* previous = nullptr;
    for (uint32_t k = step.terms_begin; k < step.terms_end; ++k) {
      const Value term = order.terms[k];
      const Step* source = &order.steps[step_of(term)];
      if (is_result(term) && !is_pulled[step_of(term)]) {
        is_pulled[step_of(term)] = true;
        ++readers[sum_of(step_of(term))];
        pulls[k] = Pull::kAlone;
      }
      const bool can_share = pulls[k] == Pull::kAlone && readers[term] == 1;
      if (can_share && previous && previous->side == source->side) pulls[k - 1] = Pull::kWithNext;
      previous = can_share ? source : nullptr;
    }
  }
  return pulls;
}

}  // namespace birkhoff::residue
