// When a result is computed.
//
// A step can *push* its result as soon as it has its sum. Or the sum is held, and the first reader
// of the result *pulls* it. With distinct margins, many steps share a sum and many results a
// reader. Pulling then holds fewer states, and lifts fewer.
#pragma once

#include <vector>

#include "sign_rule.hpp"

namespace birkhoff::residue {

// What a term asks of its reader: nothing, to compute it, or to compute it together with the next
// term if it can.
enum class Pull : uint8_t { kNone, kAlone, kWithNext };

// Whether this step acts on the very state that the one before it acts on.
bool shares_its_sum(const Order& order, size_t step);

// Returns what each term asks. Each pulled result becomes one more reader of its step's sum.
std::vector<Pull> plan_pulls(const Order& order, std::vector<uint32_t>& readers);

}  // namespace birkhoff::residue
