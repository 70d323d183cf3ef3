#include "request/field/value.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "hybem/number.h"

enum { PHRASE_SIZE = 512, LONGEST_QUOTE = 60 };

bool field_refuse(failure *why, const char *pointer, const char *format, ...)
{
    char path[POINTER_SIZE];
    snprintf(path, sizeof path, "%s", pointer[0] ? pointer + 1 : "The request");
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash, '/'))
        *slash = '.';
    char rest[sizeof why->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rest, sizeof rest, format, arguments);
    va_end(arguments);
    failure_set(why, 422, pointer, "%s %s", path, rest);
    return failure_classify(why, FAULT_FORM);
}

bool field_refuse_value(failure *why, const char *pointer, const char *expected,
                        const json_t *value)
{
    char given[PHRASE_SIZE];
    if (json_is_number(value))
        snprintf(given, sizeof given, "%s", hybem_numeral_of(json_number_value(value)).text);
    else if (json_is_string(value))
        snprintf(given, sizeof given, "the text \"%.*s\"", LONGEST_QUOTE, json_string_value(value));
    else if (json_is_array(value))
        snprintf(given, sizeof given, "an array of %zu", json_array_size(value));
    else if (json_is_boolean(value))
        snprintf(given, sizeof given, "%s", json_is_true(value) ? "true" : "false");
    else
        snprintf(given, sizeof given, "%s", json_is_object(value) ? "an object" : "null");
    return field_refuse(why, pointer, "must be %s, not %s.", expected, given);
}

bool field_check_names(const json_t *object, const char *pointer, const field *fields,
                       const char *hint, failure *why)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)object, name, value)
    {
        text_guess guess = {.given = name};
        const field *known = fields;
        for (; known->name && strcmp(known->name, name) != 0; known++)
            text_guess_offer(&guess, known->name);
        if (known->name)
            continue;
        char place[POINTER_SIZE];
        pointer_join(place, pointer, name);
        field_refuse(why, place, "is not a known field%s.", hint);
        if (guess.nearest)
            text_append(why->detail, sizeof why->detail, " Did you mean \"%s\"?", guess.nearest);
        text_append(why->detail, sizeof why->detail, " The fields here are %s.", guess.all);
        return false;
    }
    return true;
}

static bool read_number(const field *entry, const json_t *value, double *number,
                        const char *pointer, failure *why)
{
    const field_range *range = entry->range;
    const bool whole =
        entry->type == FIELD_INTEGER || entry->type == FIELD_COUNTS || entry->type == FIELD_DEGREES;
    const double given = json_number_value(value);
    const bool well_formed = json_is_number(value) && (!whole || given == floor(given));
    if (well_formed && (!range || (given >= range->min && given <= range->max))) {
        *number = given == 0 ? 0 : given; /* -0 is 0 */
        return true;
    }
    char expected[PHRASE_SIZE] = "a number";
    if (range && range->phrase)
        snprintf(expected, sizeof expected, "%s", range->phrase);
    else if (range)
        snprintf(expected, sizeof expected, "a %snumber from %g to %g", whole ? "whole " : "",
                 range->min, range->max);
    field_refuse_value(why, pointer, expected, value);
    return failure_classify(why, well_formed ? FAULT_VALUE : FAULT_FORM);
}

static bool read_integer(const field *entry, const json_t *value, int *integer, const char *pointer,
                         failure *why)
{
    double number = 0;
    if (!read_number(entry, value, &number, pointer, why))
        return false;
    *integer = (int)number;
    return true;
}

static bool read_integers(const field *entry, const json_t *value, int *integers,
                          const char *pointer, failure *why)
{
    for (size_t i = 0; i < json_array_size(value); i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!read_integer(entry, json_array_get(value, i), &integers[i], item, why))
            return false;
    }
    return true;
}

static bool read_counts(const field *entry, const json_t *value, int counts[3], const char *pointer,
                        failure *why)
{
    if (json_array_size(value) != 3)
        return field_refuse_value(why, pointer, "an array of 3 whole numbers, for x, y and z",
                                  value);
    return read_integers(entry, value, counts, pointer, why);
}

static bool read_degrees(const field *entry, const json_t *value, int degrees[2],
                         const char *pointer, failure *why)
{
    if (json_array_size(value) == 2)
        return read_integers(entry, value, degrees, pointer, why);
    if (!json_is_number(value))
        return field_refuse_value(why, pointer, "a whole number, or two as [p, q]", value);
    const bool read = read_integer(entry, value, &degrees[0], pointer, why);
    degrees[1] = degrees[0];
    return read;
}

static bool read_vector(const field *entry, const json_t *value, double vector[3],
                        const char *pointer, failure *why)
{
    if (json_array_size(value) != 3)
        return field_refuse_value(why, pointer, "an array of 3 numbers, [x, y, z]", value);
    for (size_t i = 0; i < 3; i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!read_number(entry, json_array_get(value, i), &vector[i], item, why))
            return false;
    }
    return true;
}

static bool read_matrix(const field *entry, const json_t *value, double rows[3][3],
                        const char *pointer, failure *why)
{
    if (json_array_size(value) != 3 || !json_is_array(json_array_get(value, 0)))
        return field_refuse_value(why, pointer, "3 rows, such as [[0, 0, 1], [0, 0, 0], [0, 0, 0]]",
                                  value);
    for (size_t i = 0; i < 3; i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!read_vector(entry, json_array_get(value, i), rows[i], item, why))
            return false;
    }
    return true;
}

static bool read_points(const field *entry, const json_t *value, field_points *points,
                        const char *pointer, failure *why)
{
    const size_t count = json_array_size(value);
    if (!json_is_array(value) || json_is_number(json_array_get(value, 0)))
        return field_refuse(why, pointer, "must be an array of points, such as [[0, 0, 2]].");
    if (count > FIELD_MOST_POINTS)
        return field_refuse(why, pointer,
                            "has %zu points; at most %d are allowed. For more, use a grid.", count,
                            FIELD_MOST_POINTS);
    points->xyz = calloc(count + 1, 3 * sizeof *points->xyz);
    if (!points->xyz)
        return failure_out_of_memory(why);
    points->count = (int)count;
    for (size_t i = 0; i < count; i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!read_vector(entry, json_array_get(value, i), points->xyz + 3 * i, item, why))
            return false;
    }
    return true;
}

static bool read_spheres(const json_t *value, field_points *spheres, const char *pointer,
                         failure *why)
{
    const size_t count = json_array_size(value);
    if (count == 0 || json_is_number(json_array_get(value, 0)))
        return field_refuse(
            why, pointer,
            "must be an array of spheres, each [x, y, z, r], such as [[0, 0, 0, 1]].");
    if (count > FIELD_MOST_POINTS)
        return field_refuse(why, pointer,
                            "has %zu spheres; at most %d are allowed. For more, use a file with a "
                            "table of x y z r.",
                            count, FIELD_MOST_POINTS);
    spheres->xyz = calloc(count, 4 * sizeof *spheres->xyz);
    if (!spheres->xyz)
        return failure_out_of_memory(why);
    spheres->count = (int)count;
    for (size_t i = 0; i < count; i++) {
        json_t *item = json_array_get(value, i);
        double *x = spheres->xyz + 4 * i;
        if (json_unpack(item, "[FFFF!]", x, x + 1, x + 2, x + 3) == 0 && x[3] > 0)
            continue;
        char place[POINTER_SIZE];
        pointer_index(place, pointer, i);
        return field_refuse_value(why, place, "[x, y, z, r], with a positive radius r", item);
    }
    return true;
}

static bool read_choice(const field *entry, const json_t *value, int *chosen, const char *pointer,
                        failure *why)
{
    text_guess guess = {.given = json_is_string(value) ? json_string_value(value) : ""};
    const field_choice *match = NULL;
    for (const field_choice *choice = entry->choices; choice->name; choice++) {
        if ((entry->any_case ? strcasecmp : strcmp)(choice->name, guess.given) == 0)
            match = choice;
        text_guess_offer(&guess, choice->name);
    }
    if (match) {
        *chosen = match->value;
        return true;
    }
    char expected[PHRASE_SIZE];
    snprintf(expected, sizeof expected, "one of %s", guess.all);
    field_refuse_value(why, pointer, expected, value);
    if (guess.nearest && guess.given[0])
        text_append(why->detail, sizeof why->detail, " Did you mean \"%s\"?", guess.nearest);
    return false;
}

static bool read_text(double longest, const json_t *value, char **text, const char *pointer,
                      failure *why)
{
    if (!json_is_string(value))
        return field_refuse_value(why, pointer, "text in double quotes", value);
    size_t characters = 0;
    for (const char *at = json_string_value(value); *at; at++)
        characters += (*at & 0xC0) != 0x80;
    if (characters > longest)
        return field_refuse(why, pointer, "has %zu characters; at most %g are allowed.", characters,
                            longest);
    *text = strdup(json_string_value(value));
    return *text || failure_out_of_memory(why);
}

static bool read_name(const field *entry, const json_t *value, char **text, const char *pointer,
                      failure *why)
{
    if (json_string_length(value) > 0)
        return read_text(entry->range->max, value, text, pointer, why);
    const double number = json_number_value(value);
    if (!json_is_number(value) || number != floor(number))
        return field_refuse_value(why, pointer, "a name or a whole number", value);
    char digits[PHRASE_SIZE];
    snprintf(digits, sizeof digits, "%.0f", number);
    *text = strdup(digits);
    return *text || failure_out_of_memory(why);
}

static bool read_formula(const field *entry, const json_t *value, field_formula *formula,
                         const char *pointer, failure *why)
{
    if (json_is_string(value))
        return read_text(FIELD_LONGEST_FORMULA, value, &formula->text, pointer, why);
    if (json_is_number(value))
        return read_number(entry, value, &formula->constant, pointer, why);
    return field_refuse_value(why, pointer, "a number, or a formula in double quotes", value);
}

static bool read_formulas(const field *entry, const json_t *value, field_formula formulas[3],
                          const char *pointer, failure *why)
{
    if (json_array_size(value) != 3)
        return field_refuse_value(why, pointer, "an array of 3 numbers or formulas, [x, y, z]",
                                  value);
    for (size_t i = 0; i < 3; i++) {
        char item[POINTER_SIZE];
        pointer_index(item, pointer, i);
        if (!read_formula(entry, json_array_get(value, i), &formulas[i], item, why))
            return false;
    }
    return true;
}

static bool read_flag(const json_t *value, bool *flag, const char *pointer, failure *why)
{
    *flag = json_is_true(value);
    return json_is_boolean(value) || field_refuse_value(why, pointer, "true or false", value);
}

bool field_read_value(const field *entry, const json_t *value, void *member, const char *pointer,
                      failure *why)
{
    switch (entry->type) {
    case FIELD_NUMBER:
        return read_number(entry, value, member, pointer, why);
    case FIELD_VECTOR:
        return read_vector(entry, value, member, pointer, why);
    case FIELD_INTEGER:
        return read_integer(entry, value, member, pointer, why);
    case FIELD_COUNTS:
        return read_counts(entry, value, member, pointer, why);
    case FIELD_DEGREES:
        return read_degrees(entry, value, member, pointer, why);
    case FIELD_POINTS:
        return read_points(entry, value, member, pointer, why);
    case FIELD_SPHERES:
        return read_spheres(value, member, pointer, why);
    case FIELD_CHOICE:
        return read_choice(entry, value, member, pointer, why);
    case FIELD_FLAG:
        return read_flag(value, member, pointer, why);
    case FIELD_MATRIX:
        return read_matrix(entry, value, member, pointer, why);
    case FIELD_FORMULA:
        return read_formula(entry, value, member, pointer, why);
    case FIELD_FORMULAS:
        return read_formulas(entry, value, member, pointer, why);
    case FIELD_UNREAD:
        return true;
    case FIELD_NAME:
        return read_name(entry, value, member, pointer, why);
    default:
        return read_text(entry->range->max, value, member, pointer, why);
    }
}
