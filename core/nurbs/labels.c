#include "nurbs/labels.h"

#include <search.h>
#include <string.h>
#include <strings.h>

/* An entry of either search tree: a name and its group, or a label and its number. */
typedef struct {
    const char *name;
    hybem_label label;
    int number;
} entry;

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const entry *)a)->name, ((const entry *)b)->name);
}

static int compare_labels(const void *a, const void *b)
{
    const hybem_label *left = &((const entry *)a)->label, *right = &((const entry *)b)->label;
    return left->group != right->group ? left->group - right->group
           : left->rest != right->rest ? left->rest - right->rest
                                       : left->inherited - right->inherited;
}

static bool insert(void **index, entry wanted, int (*compare)(const void *, const void *))
{
    entry *stored = malloc(sizeof *stored);
    if (stored) {
        *stored = wanted;
        if (tsearch(stored, index, compare))
            return true;
    }
    free(stored);
    return false;
}

static void free_indexes(hybem_labels *labels)
{
    tdestroy(labels->name_index, free);
    tdestroy(labels->label_index, free);
    labels->name_index = labels->label_index = NULL;
}

void hybem_labels_free(hybem_labels *labels)
{
    free_indexes(labels);
    hybem_notes_free(&labels->names);
    free(labels->items);
    *labels = (hybem_labels){0};
}

/* -1 when out of memory. */
static int group_named(hybem_labels *labels, const char *name)
{
    entry *const *found = tfind(&(entry){.name = name}, &labels->name_index, compare_names);
    if (found)
        return (*found)->number;
    const int group = labels->names.count;
    return hybem_notes_add(&labels->names, "%s", name) &&
                   insert(&labels->name_index,
                          (entry){.name = labels->names.lines[group], .number = group},
                          compare_names)
               ? group
               : -1;
}

bool hybem_labels_name(hybem_labels *labels, const char *name)
{
    return group_named(labels, name) >= 0;
}

bool hybem_labels_copy(hybem_labels *copy, const hybem_labels *labels)
{
    *copy = (hybem_labels){0};
    bool ok = HYBEM_RESERVE(copy->items, copy->capacity, labels->count);
    for (int g = 0; ok && g < labels->names.count; g++)
        ok = hybem_labels_name(copy, labels->names.lines[g]);
    for (; ok && copy->count < labels->count; copy->count++)
        copy->items[copy->count] = labels->items[copy->count];
    return ok;
}

static bool has(const hybem_labels *labels, int label, int group, bool or_inherits)
{
    for (; label && group >= 0; label = labels->items[label - 1].rest)
        if (labels->items[label - 1].group == group &&
            (or_inherits || !labels->items[label - 1].inherited))
            return true;
    return false;
}

static bool add_group(hybem_labels *labels, int *label, int group, bool inherited)
{
    if (has(labels, *label, group, inherited))
        return true;
    const entry wanted = {.label = {group, *label, inherited}, .number = labels->count + 1};
    entry *const *found = tfind(&wanted, &labels->label_index, compare_labels);
    if (!found) {
        if (!HYBEM_RESERVE(labels->items, labels->capacity, labels->count + 1) ||
            !insert(&labels->label_index, wanted, compare_labels))
            return false;
        labels->items[labels->count++] = wanted.label;
    }
    *label = found ? (*found)->number : wanted.number;
    return true;
}

bool hybem_labels_add(hybem_labels *labels, int *label, const char *name, bool inherited)
{
    if (!*name)
        return true;
    const int group = group_named(labels, name);
    return group >= 0 && add_group(labels, label, group, inherited);
}

bool hybem_labels_unite(hybem_labels *labels, int *label, int other)
{
    if (!*label || *label == other) {
        *label = other;
        return true;
    }
    for (; other; other = labels->items[other - 1].rest)
        if (!add_group(labels, label, labels->items[other - 1].group,
                       labels->items[other - 1].inherited))
            return false;
    return true;
}

static void mark_groups(const hybem_labels *labels, const hybem_ints *list, int *marks, int mark)
{
    for (int k = 0; list && k < list->count; k++)
        for (int label = list->items[k]; label; label = labels->items[label - 1].rest)
            if (labels->items[label - 1].group >= 0)
                marks[labels->items[label - 1].group] = mark;
}

bool hybem_labels_keep(hybem_labels *labels, const hybem_ints *used, const hybem_ints *unwanted)
{
    hybem_notes *names = &labels->names;
    int *place = NULL; /* by group: its new number, from 1 */
    if (!HYBEM_NEW(place, names->count))
        return false;
    mark_groups(labels, used, place, 1);
    mark_groups(labels, unwanted, place, 0);
    free_indexes(labels);
    int kept = 0;
    for (int g = 0; g < names->count; g++)
        if (place[g]) {
            names->lines[kept] = names->lines[g];
            place[g] = ++kept;
        } else {
            free(names->lines[g]);
        }
    names->count = kept;
    for (int k = 0; k < labels->count; k++)
        if (labels->items[k].group >= 0)
            labels->items[k].group = place[labels->items[k].group] - 1;
    free(place);
    return true;
}

int hybem_labels_find(const hybem_labels *labels, const char *name)
{
    int alike = -1, count = 0;
    for (int g = 0; g < labels->names.count; g++) {
        if (strcmp(labels->names.lines[g], name) == 0)
            return g;
        if (strcasecmp(labels->names.lines[g], name) == 0) {
            alike = g;
            count++;
        }
    }
    return count == 1 ? alike : -1;
}

bool hybem_label_has(const hybem_labels *labels, int label, int group)
{
    return has(labels, label, group, true);
}

bool hybem_label_in_region(const hybem_labels *labels, int label, const int *groups, int count,
                           int k)
{
    if (!has(labels, label, groups[k], true))
        return false;
    if (has(labels, label, groups[k], false))
        return true;
    for (int other = 0; other < count; other++)
        if (has(labels, label, groups[other], false))
            return false;
    return true;
}
