#include "request/boundary.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/text.h"
#include "request/field/value.h"
#include "request/formula/formula.h"
#include "request/source.h"

/* `entry` is of the type FIELD_FORMULA or FIELD_FORMULAS. */
static bool check_formulas(const field *entry, void *record, const char *parent, failure *why)
{
    field_formula *formulas = (field_formula *)((char *)record + entry->offset);
    char pointer[POINTER_SIZE];
    pointer_join(pointer, parent, entry->name);
    if (entry->type == FIELD_FORMULA)
        return formula_check(formulas, pointer, why);
    for (size_t i = 0; i < 3; i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!formula_check(&formulas[i], item, why))
            return false;
    }
    return true;
}

/* Checks the formulas of a boundary or region. `except` is NULL, or a member to pass over. */
static bool check_given(const field *fields, void *record, const void *except, const char *pointer,
                        failure *why)
{
    for (const field *entry = fields; entry->name; entry++)
        if ((entry->type == FIELD_FORMULA || entry->type == FIELD_FORMULAS) &&
            (char *)record + entry->offset != except && field_applies(entry, record) &&
            !check_formulas(entry, record, pointer, why))
            return false;
    return true;
}

static void pass_on(const field_formula *given, int count, double *constant, hybem_formula *varying)
{
    for (int i = 0; i < count; i++) {
        constant[i] = given[i].constant;
        varying[i] = formula_varying(&given[i]);
    }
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

static bool resolve_region(const field *fields, request_region *region, const json_t *groups,
                           hybem_region *core, const char *pointer, failure *why)
{
    if (!check_group(region->group, groups, pointer, why) ||
        (region->has_where &&
         !resolve_where(&region->where, region->group ? NULL : groups, core, pointer, why)) ||
        !check_given(fields, region, &region->where, pointer, why))
        return false;
    if (region->group)
        core->group = region->group;
    core->traction = region->neumann;
    pass_on(region->given, 3, core->given.constant, core->given.formula);
    return true;
}

static bool resolve_regions(const field *fields, request_boundary *boundary, const json_t *groups,
                            const char *parent, failure *why)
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
        if (!resolve_region(fields, &regions[k], groups, &boundary->core_regions[k], pointer, why))
            return false;
    }
    return true;
}

bool boundary_resolve(const field *fields, request_body *body, const char *pointer, failure *why)
{
    request_boundary *boundary = &body->boundary;
    hybem_boundary *core = &boundary->core;
    if (!check_given(fields, boundary, NULL, pointer, why))
        return false;
    pass_on(boundary->velocity, 3, core->velocity, core->velocity_formula);
    pass_on(boundary->slip, 3, core->slip.constant, core->slip.formula);
    pass_on(boundary->traction, 3, core->traction.constant, core->traction.formula);
    pass_on(&boundary->value, 1, core->value.constant, core->value.formula);
    pass_on(&boundary->flux, 1, core->flux.constant, core->flux.formula);
    return resolve_regions(field_find(fields, "/regions")->fields, boundary, body->geometry.groups,
                           pointer, why);
}
