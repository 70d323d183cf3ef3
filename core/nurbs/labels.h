/* The groups that a file names, and which of them each face is in. Groups may overlap, so a face
 * carries a label, which stands for a set of groups. Label 0 is the empty set. */
#ifndef HYBEM_NURBS_LABELS_H
#define HYBEM_NURBS_LABELS_H

#include "base/memory.h"

/* The set `rest` with one more group. A face inherits a group from a whole that it belongs to, such
 * as a volume or an object. */
typedef struct {
    int group, rest; /* a dropped group is -1 */
    bool inherited;
} hybem_label;

/* Starts zeroed. */
typedef struct {
    hybem_notes names;  /* by group; all differ */
    hybem_label *items; /* label k is items[k - 1] */
    int count;
    size_t capacity;
    void *name_index, *label_index;
} hybem_labels;

void hybem_labels_free(hybem_labels *labels);

/* The functions that give a bool are false when out of memory. */

/* A copy with the same numbers, to which groups and labels may be added again. */
bool hybem_labels_copy(hybem_labels *copy, const hybem_labels *labels);
/* Lists a group, so that groups keep the order in which a file names them. */
bool hybem_labels_name(hybem_labels *labels, const char *name);
/* Adds the group of this name to *label. An empty name adds none. */
bool hybem_labels_add(hybem_labels *labels, int *label, const char *name, bool inherited);
/* Adds the groups of `other` to *label. */
bool hybem_labels_unite(hybem_labels *labels, int *label, int other);
/* Keeps the groups that some `used` label has and no `unwanted` one, a list that may be NULL. No
 * group or label may be added afterwards. */
bool hybem_labels_keep(hybem_labels *labels, const hybem_ints *used, const hybem_ints *unwanted);

/* The group of this name, or else the only one that differs from it in letter case; else -1. */
int hybem_labels_find(const hybem_labels *labels, const char *name);
bool hybem_label_has(const hybem_labels *labels, int label, int group);
/* Whether a face belongs to region k, given the group of each of `count` regions, or -1. A group
 * that the face only inherits gives way to a region on a group of its own. */
bool hybem_label_in_region(const hybem_labels *labels, int label, const int *groups, int count,
                           int k);

#endif
