#include "mesh/weld.h"

#include "base/fail.h"
#include "base/tree.h"

bool hybem_rim_add(hybem_rim *rim, size_t index, vec3 place, vec3 mark)
{
    if (!HYBEM_RESERVE(rim->points, rim->capacity, rim->count + 1))
        return false;
    rim->points[rim->count++] = (hybem_rim_point){index, place, mark, false};
    return true;
}

typedef struct {
    hybem_rim *rim;
    double tolerance;
    const hybem_rim_point *point;
    int *numbers;
} duplicate_search;

static bool join(void *user, int item)
{
    const duplicate_search *search = user;
    hybem_rim_point *other = &search->rim->points[item];
    if (other > search->point && search->numbers[other->index] < 0 &&
        v3_distance(other->mark, search->point->mark) <= search->tolerance) {
        search->numbers[other->index] = search->numbers[search->point->index];
        search->rim->points[search->point - search->rim->points].joined = other->joined = true;
    }
    return true;
}

hybem_status hybem_weld(hybem_rim *rim, double tolerance, size_t count, int *numbers, int *distinct,
                        hybem_error *err)
{
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, rim->count))
        return HYBEM_NO_MEMORY(err);
    for (int i = 0; i < rim->count; i++)
        boxes[i] = hybem_box_around(rim->points[i].place, 0);
    hybem_tree tree = {0};
    const hybem_status status = hybem_tree_init(&tree, rim->count, boxes, err);
    for (size_t i = 0; i < count; i++)
        numbers[i] = -1;
    *distinct = 0;
    duplicate_search search = {rim, tolerance, rim->points, numbers};
    for (size_t i = 0; status == HYBEM_OK && i < count; i++) {
        const bool on_rim = search.point < rim->points + rim->count && search.point->index == i;
        if (numbers[i] < 0) {
            numbers[i] = (*distinct)++;
            if (on_rim)
                hybem_tree_search(&tree, search.point->place, &tolerance, join, &search);
        }
        search.point += on_rim;
    }
    hybem_tree_free(&tree);
    free(boxes);
    return status;
}
