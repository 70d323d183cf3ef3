#include "request/boundary.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/text.h"
#include "request/field/value.h"
#include "request/formula/formula.h"
#include "request/source.h"

static bool resolve_vector(field_formula given[3], double constant[3], hybem_formula varying[3],
                           const char *parent, const char *name, failure *why)
{
    char vector[POINTER_SIZE];
    pointer_join(vector, parent, name);
    for (size_t i = 0; i < 3; i++) {
        char pointer[POINTER_SIZE];
        pointer_index(pointer, vector, i);
        if (!formula_check(&given[i], pointer, why))
            return false;
        constant[i] = given[i].constant;
        varying[i] = formula_varying(&given[i]);
    }
    return true;
}

static bool has_group(const json_t *groups, const char *name)
{
    for (size_t k = 0; k < json_array_size(groups); k++)
        if (strcasecmp(json_string_value(json_array_get(groups, k)), name) == 0)
            return true;
    return false;
}

/* Adds them to a refusal. */
static bool name_groups(const json_t *groups, failure *why)
{
    enum { MOST_NAMED = 12 };
    const size_t count = json_array_size(groups);
    for (size_t k = 0; k < count && k < MOST_NAMED; k++)
        text_append(why->detail, sizeof why->detail, "%s\"%.30s\"",
                    k ? ", " : " The file's groups are ",
                    json_string_value(json_array_get(groups, k)));
    if (count > 0)
        text_append(why->detail, sizeof why->detail, count > MOST_NAMED ? " and more." : ".");
    return false;
}

/* Shapes, and names past the end of a full list, are left to the core. */
static bool check_group(const char *name, const json_t *groups, const char *region, failure *why)
{
    if (!name || !groups || json_array_size(groups) >= SOURCE_MOST_GROUPS ||
        has_group(groups, name))
        return true;
    char pointer[POINTER_SIZE];
    pointer_join(pointer, region, "group");
    field_refuse(why, pointer, "\"%.100s\" is not a group of this file.%s", name,
                 json_array_size(groups) ? "" : " It has none; choose the region with \"where\".");
    failure_classify(why, FAULT_VALUE);
    return name_groups(groups, why);
}

/* `groups` are those that the text may name instead of being a formula. */
static bool resolve_where(field_formula *where, const json_t *groups, hybem_region *core,
                          const char *region, failure *why)
{
    char pointer[POINTER_SIZE];
    char number[32];
    pointer_join(pointer, region, "where");
    snprintf(number, sizeof number, "%.15g", where->constant);
    const bool names_group = has_group(groups, where->text ? where->text : number);
    if (!formula_check(where, pointer, why)) {
        if (why->fault != FAULT_FORM)
            return false;
        core->group = where->text;
        return names_group || name_groups(groups, why);
    }
    if (names_group && json_array_size(groups) > 1)
        return field_refuse(why, pointer,
                            "is both a formula and a group of the file. Give the group as "
                            "\"group\", or put the formula in brackets.");
    core->where = formula_varying(where);
    if (core->where.evaluate || where->constant != 0)
        return true;
    field_refuse(why, pointer,
                 "is zero everywhere, so the region is empty. Give a condition, such as z > 0.");
    return failure_classify(why, FAULT_VALUE);
}

static bool resolve_region(request_region *region, const json_t *groups, hybem_region *core,
                           const char *pointer, failure *why)
{
    core->group = region->group;
    core->traction = region->traction;
    return check_group(region->group, groups, pointer, why) &&
           (!region->has_where ||
            resolve_where(&region->where, region->group ? NULL : groups, core, pointer, why)) &&
           resolve_vector(region->given, core->given.constant, core->given.formula, pointer,
                          region->traction ? "traction" : "velocity", why);
}

static bool resolve_regions(request_boundary *boundary, const json_t *groups, const char *parent,
                            failure *why)
{
    request_region *regions = boundary->regions.items;
    const int count = boundary->regions.count;
    if (count == 0)
        return true;
    boundary->core_regions = calloc((size_t)count, sizeof *boundary->core_regions);
    if (!boundary->core_regions)
        return failure_out_of_memory(why);
    boundary->core.regions = boundary->core_regions;
    boundary->core.region_count = count;
    char list[POINTER_SIZE];
    pointer_join(list, parent, "regions");
    for (int k = 0; k < count; k++) {
        char pointer[POINTER_SIZE];
        pointer_index(pointer, list, (size_t)k);
        if (!resolve_region(&regions[k], groups, &boundary->core_regions[k], pointer, why))
            return false;
    }
    return true;
}

bool boundary_resolve(request_body *body, const char *pointer, failure *why)
{
    request_boundary *boundary = &body->boundary;
    hybem_boundary *core = &boundary->core;
    return resolve_vector(boundary->velocity, core->velocity, core->velocity_formula, pointer,
                          "velocity", why) &&
           resolve_vector(boundary->slip, core->slip.constant, core->slip.formula, pointer, "slip",
                          why) &&
           resolve_vector(boundary->traction, core->traction.constant, core->traction.formula,
                          pointer, "traction", why) &&
           resolve_regions(boundary, body->geometry.groups, pointer, why);
}
