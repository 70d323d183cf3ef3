/* The groups of a surface's patches. */
#ifndef TESTS_CORE_GROUPS_H
#define TESTS_CORE_GROUPS_H

#include "mesh/surface.h"

static inline bool patch_is_in(const hybem_surface *surface, int patch, const char *group)
{
    return hybem_label_has(&surface->labels, surface->links[patch].label,
                           hybem_labels_find(&surface->labels, group));
}

#endif
