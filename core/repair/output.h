#pragma once

#include "core/repair/neighbours.h"
#include "core/repair/record.h"

namespace brepair::repairing {

/// One for each of `bodies` that is not null. There is one of those for each piece.
std::vector<Member> membersOf(const std::vector<Piece>& pieces, const std::vector<const Body*>& bodies,
                              const Soup& soup);

/// Orients the members, joins them in one mesh, and records the decisions on the pieces and what is still wrong.
Mesh joinBodies(const std::vector<Piece>& pieces, std::vector<Member>& members, const Shells& shells, const Soup& soup,
                const Overrides& overrides, Record& record);

}  // namespace brepair::repairing
