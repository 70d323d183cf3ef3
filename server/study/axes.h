/* The varied paths as the axes of a grid of cases. Case k has value (k / stride) % size of each. */
#ifndef SERVER_STUDY_AXES_H
#define SERVER_STUDY_AXES_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

enum { MOST_AXES = 32 };

typedef struct {
    const char *path;
    const json_t *values;
    size_t size, stride;
} study_axis;

typedef struct {
    int count;
    study_axis at[MOST_AXES];
} study_axes;

/* Borrows from a request whose `vary` has been checked. */
study_axes axes_of(const json_t *asked);
/* NULL if that path does not vary. */
const study_axis *axes_find(const study_axes *axes, const char *path);
/* Whether the path is that field, of the request or of one of its `bodies`. */
bool axis_is(const study_axis *axis, const char *field);

static inline size_t axis_place(const study_axis *axis, size_t index)
{
    return index / axis->stride % axis->size;
}

/* {path: value} for a case, without the axis `except`, which may be NULL. */
json_t *axes_parameters(const study_axes *axes, size_t index, const study_axis *except);

#endif
