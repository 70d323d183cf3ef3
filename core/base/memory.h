#ifndef HYBEM_BASE_MEMORY_H
#define HYBEM_BASE_MEMORY_H

#include <stdbool.h>
#include <stdlib.h>

/* A zeroed array; never NULL for being empty. */
void *hybem_allocate(size_t count, size_t item_size);
#define HYBEM_NEW(array, count) ((array) = hybem_allocate((size_t)(count), sizeof *(array)))

/* Frees each of its arguments. */
#define HYBEM_FREE_ALL(...)                                                                        \
    hybem_free_all((void *[]){__VA_ARGS__}, sizeof((void *[]){__VA_ARGS__}) / sizeof(void *))

static inline void hybem_free_all(void *const *arrays, size_t count)
{
    for (size_t k = 0; k < count; k++)
        free(arrays[k]);
}

/* Huge pages, for one array or for the whole heap, spare nearly all page faults. */
void hybem_ask_for_huge_pages(char *start, size_t size);
void hybem_prepare_heap(int threads);

/* Makes room for `count` items in *array_address, which stays as it is on failure. */
bool hybem_grow(void *array_address, size_t *capacity, size_t count, size_t item_size);
#define HYBEM_RESERVE(array, capacity, count)                                                      \
    ((size_t)(count) <= (capacity) ||                                                              \
     hybem_grow(&(array), &(capacity), (size_t)(count), sizeof *(array)))

typedef struct {
    int *items;
    int count;
    size_t capacity;
} hybem_ints;

bool hybem_ints_add(hybem_ints *list, int item);
/* Sorts, and drops repeats. */
void hybem_ints_unique(hybem_ints *list);

/* Lists of items by key: those of key k are items[start[k]] up to items[start[k + 1]]. */
typedef struct {
    size_t *start;
    int *items;
} hybem_groups;

/* Groups items[i] under keys[i], keeping their order. NULL items stand for 0, 1, 2, ... */
bool hybem_groups_init(hybem_groups *groups, int key_count, size_t count, const int *keys,
                       const int *items);
void hybem_groups_free(hybem_groups *groups);

typedef struct {
    char **lines;
    int count;
    size_t capacity;
} hybem_notes;

__attribute__((format(printf, 2, 3))) bool hybem_notes_add(hybem_notes *notes, const char *format,
                                                           ...);
/* NULL past the last. */
const char *hybem_notes_get(const hybem_notes *notes, int index);
void hybem_notes_free(hybem_notes *notes);

#endif
