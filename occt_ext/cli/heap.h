#pragma once

namespace brepair::cli {

/// Has the allocator keep what is freed, and take its memory in huge pages. Each stage frees large arrays and the next
/// asks for as many; faulting those in page by page would take half the time of a repair. For a short-lived process.
void keepHeap();

}  // namespace brepair::cli
