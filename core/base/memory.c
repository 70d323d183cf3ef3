#include "base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "hybem/context.h"

enum { HUGE_PAGE = 1 << 21, LARGE = 16 * HUGE_PAGE };

void hybem_ask_for_huge_pages(char *start, size_t size)
{
    const size_t skip = -(uintptr_t)start % HUGE_PAGE;
    madvise(start + skip, (size - skip) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

/* Set by hybem_prepare_heap, which keeps all that comes before the first untouched huge page. */
static char *volatile heap_head;

/* The heap's new parts do not inherit the advice. */
static void follow_heap(void)
{
    static _Atomic(char *) advised;
    char *end = heap_head ? sbrk(0) : NULL;
    if (end != atomic_load_explicit(&advised, memory_order_relaxed)) {
        atomic_store(&advised, end);
        hybem_ask_for_huge_pages(heap_head, (size_t)(end - heap_head));
    }
}

void *hybem_allocate(size_t count, size_t item_size)
{
    follow_heap();
    char *array = calloc(count ? count : 1, item_size);
    if (array && count * item_size >= LARGE)
        hybem_ask_for_huge_pages(array, count * item_size);
    return array;
}

/* A small solve would spend a third of its time on page faults. So freed memory is kept, and the
 * heap gets huge pages. Many threads need heaps of their own, since they would queue. */
void hybem_prepare_heap(int threads)
{
#if defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, LARGE);
    mallopt(M_TRIM_THRESHOLD, 8 * LARGE);
    mallopt(M_TOP_PAD, 4 * LARGE);
    if (threads <= 4)
        mallopt(M_ARENA_MAX, 1);
    const size_t least = HUGE_PAGE / 8; /* enough to make the heap grow */
    char *head = malloc(least);
    const ptrdiff_t room = head ? (char *)sbrk(0) - head : 0;
    if (!heap_head && room >= LARGE && room <= 8 * (ptrdiff_t)LARGE) {
        const size_t size = least + -((uintptr_t)head + least + 64) % HUGE_PAGE;
        hybem_ask_for_huge_pages(head, (size_t)room);
        heap_head = realloc(head, size);
    } else {
        free(head);
    }
#endif
}

bool hybem_grow(void *array_address, size_t *capacity, size_t count, size_t item_size)
{
    const size_t wanted = count > 2 * *capacity ? count + 15 : 2 * *capacity;
    void *array = NULL;
    memcpy(&array, array_address, sizeof array);
    array = reallocarray(array, wanted, item_size);
    if (!array)
        return false;
    memcpy(array_address, &array, sizeof array);
    *capacity = wanted;
    return true;
}

bool hybem_ints_add(hybem_ints *list, int item)
{
    if (!HYBEM_RESERVE(list->items, list->capacity, list->count + 1))
        return false;
    list->items[list->count++] = item;
    return true;
}

static int compare_ints(const void *a, const void *b)
{
    const int left = *(const int *)a, right = *(const int *)b;
    return (left > right) - (left < right);
}

void hybem_ints_unique(hybem_ints *list)
{
    if (list->count < 2)
        return;
    qsort(list->items, (size_t)list->count, sizeof *list->items, compare_ints);
    int kept = 1;
    for (int i = 1; i < list->count; i++)
        if (list->items[i] != list->items[kept - 1])
            list->items[kept++] = list->items[i];
    list->count = kept;
}

bool hybem_groups_init(hybem_groups *groups, int key_count, size_t count, const int *keys,
                       const int *items)
{
    if (!HYBEM_NEW(groups->start, key_count + 2) || !HYBEM_NEW(groups->items, count))
        return false;
    /* Counted two places up, so that filling moves each start into its place. */
    for (size_t i = 0; i < count; i++)
        groups->start[keys[i] + 2]++;
    for (int k = 2; k <= key_count; k++)
        groups->start[k] += groups->start[k - 1];
    for (size_t i = 0; i < count; i++)
        groups->items[groups->start[keys[i] + 1]++] = items ? items[i] : (int)i;
    return true;
}

void hybem_groups_free(hybem_groups *groups)
{
    free(groups->start);
    free(groups->items);
    *groups = (hybem_groups){0};
}

bool hybem_notes_add(hybem_notes *notes, const char *format, ...)
{
    if (!HYBEM_RESERVE(notes->lines, notes->capacity, notes->count + 1))
        return false;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&notes->lines[notes->count], format, arguments);
    va_end(arguments);
    notes->count += length >= 0;
    return length >= 0;
}

const char *hybem_notes_get(const hybem_notes *notes, int index)
{
    return index >= 0 && index < notes->count ? notes->lines[index] : NULL;
}

void hybem_notes_free(hybem_notes *notes)
{
    for (int i = 0; i < notes->count; i++)
        free(notes->lines[i]);
    free(notes->lines);
    *notes = (hybem_notes){0};
}

double hybem_memory_limit(double limit)
{
    return limit > 0 ? limit : (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}
