#include "study/table.h"

#include <string.h>

#include "base/csv.h"

enum { PATH_SIZE = 256 };

/* Sets cells[path] for every scalar below the value. The steps toward a tolerance are only counted.
 */
static bool flatten(json_t *cells, const char *path, json_t *value)
{
    if (strcmp(path, "estimate.steps") == 0)
        return json_object_set_new(cells, path, json_integer((json_int_t)json_array_size(value))) ==
               0;
    if (!json_is_object(value) && !json_is_array(value))
        return json_object_set_nocheck(cells, path, value) == 0;
    char inner[PATH_SIZE];
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach(value, name, member)
    {
        snprintf(inner, sizeof inner, "%s%s%s", path, path[0] ? "." : "", name);
        if (!flatten(cells, inner, member))
            return false;
    }
    for (size_t k = 0; json_array_size(value) <= STUDY_LONGEST_ARRAY && k < json_array_size(value);
         k++) {
        snprintf(inner, sizeof inner, "%s.%zu", path, k);
        if (!flatten(cells, inner, json_array_get(value, k)))
            return false;
    }
    return true;
}

static bool flatten_result(json_t *cells, const json_t *entry)
{
    json_t *result = json_object_get(entry, "result");
    return !result || flatten(cells, "", result);
}

static void write_header(csv_writer *csv, json_t *parameters, json_t *columns)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(parameters, name, value) csv_text(csv, name);
    csv_text(csv, "state");
    json_object_foreach(columns, name, value)
    {
        char distinct[PATH_SIZE];
        snprintf(distinct, sizeof distinct, "%s%s",
                 json_object_get(parameters, name) ? "result." : "", name);
        csv_text(csv, distinct);
    }
    csv_text(csv, "error");
    csv_end_row(csv);
}

static bool write_row(csv_writer *csv, const json_t *entry, json_t *columns)
{
    json_t *cells = json_object();
    const bool ok = flatten_result(cells, entry);
    const char *name = NULL;
    json_t *value = NULL;
    json_t *parameters = json_object_get(entry, "parameters");
    json_object_foreach(parameters, name, value) csv_json(csv, value);
    csv_json(csv, json_object_get(entry, "state"));
    json_object_foreach(columns, name, value) csv_json(csv, json_object_get(cells, name));
    csv_json(csv, json_object_get(json_object_get(entry, "error"), "detail"));
    csv_end_row(csv);
    json_decref(cells);
    return ok;
}

bool study_write_table(const json_t *cases, FILE *file)
{
    json_t *columns = json_object();
    bool ok = columns != NULL;
    for (size_t k = 0; ok && k < json_array_size(cases); k++)
        ok = flatten_result(columns, json_array_get(cases, k));
    csv_writer csv = {.file = file};
    write_header(&csv, json_object_get(json_array_get(cases, 0), "parameters"), columns);
    for (size_t k = 0; ok && k < json_array_size(cases); k++)
        ok = write_row(&csv, json_array_get(cases, k), columns);
    json_decref(columns);
    return ok && !ferror(file);
}
