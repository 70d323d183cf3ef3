#include "request/field.h"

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
        return *(char *const *)member != NULL;
    default:
        return entry->type != FIELD_LATER;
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
    case FIELD_COUNTS:
        return json_pack("[iii]", integers[0], integers[1], integers[2]);
    case FIELD_DEGREES:
        return integers[0] == integers[1] ? json_integer(integers[0])
                                          : json_pack("[ii]", integers[0], integers[1]);
    case FIELD_INTEGER:
        return json_integer(integers[0]);
    case FIELD_CHOICE:
        return json_string(field_choice_name(entry->choices, integers[0]));
    case FIELD_TEXT:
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
