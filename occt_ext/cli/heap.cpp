#include "occt_ext/cli/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <memory>

namespace brepair::cli {

void keepHeap() {
    // Another allocator, such as a sanitizer's, refuses these.
    if (mallopt(M_MMAP_MAX, 0) != 1 || mallopt(M_TRIM_THRESHOLD, -1) != 1) return;

    // Under strict accounting, memory that one process has not touched is still denied to the others.
    constexpr char strict = '2';
    if (std::ifstream("/proc/sys/vm/overcommit_memory").get() == strict) return;
    // Otherwise address space costs nothing until it is touched. But it counts against a limit, and threads need some.
    const auto page = size_t(sysconf(_SC_PAGESIZE));
    size_t size = page * size_t(sysconf(_SC_PHYS_PAGES));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0) size = std::min<size_t>(size, limit.rlim_cur);
    size /= 4;
    // A small run should not have a huge page cleared for it.
    constexpr size_t plain = 1 << 20;
    const std::unique_ptr<char, decltype(&std::free)> block(static_cast<char*>(std::aligned_alloc(page, size)),
                                                            std::free);
    // Where there are no huge pages this fails, and ordinary ones serve.
    if (block && size > plain) madvise(block.get() + plain, size - plain, MADV_HUGEPAGE);
}

}  // namespace brepair::cli
