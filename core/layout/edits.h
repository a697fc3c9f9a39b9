#pragma once

#include <span>

#include "core/layout/layout.h"

/// Changes to the topology of a layout, after Gao et al. 2004, "Local topological beautification of reverse engineered
/// models". What is left keeps its id. Indices stay valid: a border that is gone has no left, and a junction or a patch
/// that is gone has no border, until `compact`.
namespace brepair {

inline bool isGone(const Layout::Border& border) { return border.left == Layout::none; }

double lengthOf(const Layout::Border& border);

/// Turns a border round; it is the same edge.
void reverse(Layout::Border& border);

std::vector<int> bordersOf(const Layout& layout, int patch);
std::vector<int> bordersAtJunction(const Layout& layout, int junction);

/// Makes some junctions one, at their middle. \returns it.
int fuseJunctions(Layout& layout, std::span<const int> junctions);

/// Gives the borders of `from` to `into`; those between them go.
void absorb(Layout& layout, int into, int from);

/// Removes some borders and fuses their ends. \returns the junction that is left; none if they had no end.
int collapse(Layout& layout, std::span<const int> borders);

/// Joins the only two borders at a junction, which must part the same two patches.
void dissolve(Layout& layout, int junction, int first, int second);

/// Closes a long thin patch to an edge: its borders are cut opposite each junction, and paired up.
/// \param width how far apart its sides may be, in mm.
/// \returns false, with the layout half changed, if they do not pair up.
bool zip(Layout& layout, int patch, double width);

/// Drops what is gone. \returns the new index of each patch, none if it is gone.
std::vector<int> compact(Layout& layout, const std::vector<bool>& patchIsGone);

}  // namespace brepair
