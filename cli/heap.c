// Hints to glibc's allocator and the kernel.
#include "cli/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, PREPARED = 30 << 20 };

void heap_prepare_for_solver(void) {
#if defined(M_MMAP_THRESHOLD) && defined(MADV_HUGEPAGE)
    mallopt(M_MMAP_THRESHOLD, PREPARED + HUGE_PAGE);
    mallopt(M_TRIM_THRESHOLD, 4 * PREPARED);
    char *block = malloc(PREPARED);
    if (block)
        madvise(block + (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE), PREPARED - HUGE_PAGE, MADV_HUGEPAGE);
    free(block);
#endif
}
