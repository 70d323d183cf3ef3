#include "formats/meshes/msh_groups.h"

#include <stdio.h>
#include <string.h>

enum { ROW = 3 };

void hybem_msh_groups_free(hybem_msh_groups *groups)
{
    hybem_notes_free(&groups->names);
    free(groups->physicals.items);
    free(groups->entities.items);
}

static int compare_rows(const void *a, const void *b)
{
    return memcmp(a, b, 2 * sizeof(int));
}

static void add_row(hybem_scan *scan, hybem_ints *table, int dimension, int tag, int value)
{
    hybem_scan_allocated(scan, hybem_ints_add(table, dimension) && hybem_ints_add(table, tag) &&
                                   hybem_ints_add(table, value));
}

static void sort_rows(hybem_ints *table)
{
    if (table->count)
        qsort(table->items, (size_t)table->count / ROW, ROW * sizeof(int), compare_rows);
}

/* The value, or -1. */
static int look_up(const hybem_ints *table, int dimension, int tag)
{
    const int *row = table->count
                         ? bsearch((int[]){dimension, tag}, table->items,
                                   (size_t)table->count / ROW, ROW * sizeof(int), compare_rows)
                         : NULL;
    return row ? row[2] : -1;
}

void hybem_msh_read_names(hybem_msh_groups *groups)
{
    hybem_scan *scan = &groups->cells->scan;
    for (int k = hybem_scan_count(scan, HYBEM_WORD, "the number of names"); k > 0 && !scan->status;
         k--) {
        int dimension = 2; /* Gmsh 4.0 may write -1 */
        int tag = hybem_scan_integer(scan, HYBEM_WORD, "a group", -1, INT_MAX);
        if (hybem_text_sees_number(&scan->text)) { /* version 2.0 gives no dimension */
            dimension = tag;
            tag = hybem_scan_integer(scan, HYBEM_WORD, "a group", -INT_MAX, INT_MAX);
        }
        char name[HYBEM_WORD_SIZE];
        hybem_text_name(&scan->text, name);
        if (dimension < 2 || !*name)
            continue;
        add_row(scan, &groups->physicals, dimension, abs(tag), groups->names.count);
        hybem_scan_allocated(scan, hybem_notes_add(&groups->names, "%s", name) &&
                                       hybem_labels_name(&groups->cells->facets.labels, name));
    }
    hybem_scan_expect(scan, "$EndPhysicalNames");
    sort_rows(&groups->physicals);
}

/* Without a name it goes by its number, which surfaces and volumes count apart. */
static void join_physical(hybem_msh_groups *groups, int dimension, int tag)
{
    if (!tag || dimension < 2)
        return;
    char number[HYBEM_WORD_SIZE];
    snprintf(number, sizeof number, "%s%d", dimension == 3 ? "volume " : "", abs(tag));
    const char *name =
        hybem_notes_get(&groups->names, look_up(&groups->physicals, dimension, abs(tag)));
    hybem_cells_join(groups->cells, name ? name : number, dimension == 3);
}

static void join_surface_if_in_none(hybem_cells *cells, int dimension, int entity)
{
    if (cells->label || !entity || dimension != 2)
        return;
    char name[HYBEM_WORD_SIZE];
    snprintf(name, sizeof name, "surface %d", entity);
    hybem_cells_join(cells, name, false);
}

void hybem_msh_label_by_tag(hybem_msh_groups *groups, int dimension, int physical, int entity)
{
    groups->cells->label = 0;
    join_physical(groups, dimension, physical);
    join_surface_if_in_none(groups->cells, dimension, entity);
}

void hybem_msh_label_by_entity(hybem_msh_groups *groups, int dimension, int entity)
{
    groups->cells->label = max_int(0, look_up(&groups->entities, dimension, entity));
    join_surface_if_in_none(groups->cells, dimension, entity);
}

static int read_int(hybem_scan *scan, const char *what)
{
    return hybem_scan_integer(scan, HYBEM_INT32, what, -INT_MAX, INT_MAX);
}

static void skip_list(hybem_scan *scan, hybem_stored size, const char *what)
{
    hybem_scan_skip(scan, HYBEM_INT32, hybem_scan_count(scan, size, what));
}

/* A partition's share of an entity has the groups of that entity, its parent. */
static void read_entity(hybem_msh_groups *groups, int version, hybem_stored size, bool partitioned,
                        int dimension, hybem_ints *found)
{
    hybem_cells *cells = groups->cells;
    hybem_scan *scan = &cells->scan;
    const int tag = read_int(scan, "an entity");
    const int parent_dimension = partitioned ? read_int(scan, "a parent's dimension") : -1;
    const int parent = partitioned ? read_int(scan, "a parent") : 0;
    if (partitioned)
        skip_list(scan, size, "the number of partitions");
    hybem_scan_skip(scan, HYBEM_FLOAT64, dimension == 0 && version == 41 ? 3 : 6);
    const int of_parent = look_up(&groups->entities, parent_dimension, parent);
    cells->label = max_int(0, of_parent);
    for (int k = hybem_scan_count(scan, size, "the number of physical groups");
         k > 0 && !scan->status; k--) {
        const int physical = read_int(scan, "a physical group");
        if (of_parent < 0)
            join_physical(groups, dimension, physical);
    }
    if (dimension > 0)
        skip_list(scan, size, "the number of bounds");
    if (parent_dimension == dimension)
        join_surface_if_in_none(cells, dimension, parent);
    add_row(scan, found, dimension, tag, cells->label);
}

void hybem_msh_read_entities(hybem_msh_groups *groups, int version, hybem_stored size,
                             bool partitioned)
{
    hybem_scan *scan = &groups->cells->scan;
    hybem_scan_begin_values(scan);
    if (partitioned) {
        hybem_scan_skip(scan, size, 1);
        for (int k = hybem_scan_count(scan, size, "the number of ghost entities"); k > 0; k--)
            hybem_scan_skip(scan, HYBEM_INT32, 2);
    }
    int counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = hybem_scan_count(scan, size, "the number of entities");
    hybem_ints found = {0};
    for (int dimension = 0; dimension < 4; dimension++)
        for (int k = 0; k < counts[dimension] && !scan->status; k++)
            read_entity(groups, version, size, partitioned, dimension, &found);
    if (!partitioned)
        groups->entities.count = 0;
    for (int k = 0; k < found.count && !scan->status; k++)
        hybem_scan_allocated(scan, hybem_ints_add(&groups->entities, found.items[k]));
    free(found.items);
    sort_rows(&groups->entities);
}
