#include "request/field/field.h"

const char *field_choice_name(const field_choice *choices, int value)
{
    while (choices->name && choices->value != value)
        choices++;
    return choices->name;
}

static bool has_value(const field *entry, const void *record)
{
    const void *member = (const char *)record + entry->offset;
    if (entry->given)
        return *((const bool *)record + entry->given);
    if ((entry->fallback && !entry->deferred) || entry->example)
        return true;
    switch (entry->type) {
    case FIELD_NUMBER:
        return *(const double *)member != 0;
    case FIELD_INTEGER:
    case FIELD_CHOICE:
        return *(const int *)member != 0;
    case FIELD_TEXT:
    case FIELD_NAME:
        return *(char *const *)member != NULL;
    case FIELD_FLAG:
        return *(const bool *)member;
    case FIELD_SPHERES:
        return ((const field_points *)member)->count > 0;
    case FIELD_LIST:
        return ((const field_list *)member)->count > 0;
    default:
        return true;
    }
}

static json_t *write_vector(const double vector[3])
{
    return json_pack("[fff]", vector[0], vector[1], vector[2]);
}

static json_t *write_points(const field_points *points)
{
    json_t *array = json_array();
    for (size_t i = 0; i < (size_t)points->count; i++)
        if (json_array_append_new(array, write_vector(points->xyz + 3 * i))) {
            json_decref(array);
            return NULL;
        }
    return array;
}

static json_t *write_spheres(const field_points *spheres)
{
    json_t *array = json_array();
    for (const double *x = spheres->xyz; x < spheres->xyz + 4 * (size_t)spheres->count; x += 4)
        if (json_array_append_new(array, json_pack("[ffff]", x[0], x[1], x[2], x[3]))) {
            json_decref(array);
            return NULL;
        }
    return array;
}

/* The echo keeps a constant formula as it was written; the key has its value. */
static json_t *write_formula(const field_formula *formula, bool keyed_only)
{
    const bool as_text = keyed_only ? field_formula_varies(formula) : formula->text != NULL;
    return as_text ? json_string(formula->text) : json_real(formula->constant);
}

static json_t *write_formulas(const field_formula formulas[3], bool keyed_only)
{
    return json_pack("[ooo]", write_formula(&formulas[0], keyed_only),
                     write_formula(&formulas[1], keyed_only),
                     write_formula(&formulas[2], keyed_only));
}

static json_t *write_list(const field *entry, const field_list *list, bool keyed_only)
{
    json_t *array = json_array();
    for (size_t k = 0; k < (size_t)list->count; k++) {
        const void *item = (const char *)list->items + k * entry->item_size;
        if (json_array_append_new(array, field_write(entry->fields, item, keyed_only))) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

static json_t *write_value(const field *entry, const void *member, bool keyed_only)
{
    const int *integers = member;
    switch (entry->type) {
    case FIELD_NUMBER:
        return json_real(*(const double *)member);
    case FIELD_VECTOR:
        return write_vector(member);
    case FIELD_POINTS:
        return write_points(member);
    case FIELD_SPHERES:
        return write_spheres(member);
    case FIELD_COUNTS:
        return json_pack("[iii]", integers[0], integers[1], integers[2]);
    case FIELD_DEGREES:
        return integers[0] == integers[1] ? json_integer(integers[0])
                                          : json_pack("[ii]", integers[0], integers[1]);
    case FIELD_INTEGER:
        return json_integer(integers[0]);
    case FIELD_CHOICE:
        return json_string(field_choice_name(entry->choices, integers[0]));
    case FIELD_FLAG:
        return json_boolean(*(const bool *)member);
    case FIELD_MATRIX:
        return write_points(&(field_points){(double *)member, 3});
    case FIELD_FORMULA:
        return write_formula(member, keyed_only);
    case FIELD_FORMULAS:
        return write_formulas(member, keyed_only);
    case FIELD_LIST:
        return write_list(entry, member, keyed_only);
    case FIELD_TEXT:
    case FIELD_NAME:
        return json_string(*(char *const *)member);
    default:
        return field_write(entry->fields, member, keyed_only);
    }
}

json_t *field_write(const field *fields, const void *record, bool keyed_only)
{
    json_t *object = json_object();
    for (const field *entry = fields; entry->name; entry++) {
        const void *member = (const char *)record + entry->offset;
        if (!field_applies(entry, record) || !has_value(entry, record) ||
            (keyed_only && entry->unkeyed))
            continue;
        if (json_object_set_new(object, entry->name, write_value(entry, member, keyed_only))) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}
