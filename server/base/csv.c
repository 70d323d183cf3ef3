#include "base/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/dump.h"
#include "hybem/number.h"

static void start_cell(csv_writer *csv)
{
    if (csv->in_row)
        fputc(',', csv->file);
    csv->in_row = true;
}

static bool looks_like_formula(const char *text)
{
    const char first = text[strspn(text, " ")];
    return first && strchr("=+-@\t\r\n", first);
}

void csv_text(csv_writer *csv, const char *text)
{
    start_cell(csv);
    if (!text)
        return;
    const bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (quoted)
        fputc('"', csv->file);
    if (looks_like_formula(text))
        fputc('\'', csv->file);
    for (const char *at = text; *at; at++) {
        if (*at == '"')
            fputc('"', csv->file);
        fputc(*at, csv->file);
    }
    if (quoted)
        fputc('"', csv->file);
}

void csv_number(csv_writer *csv, double number)
{
    start_cell(csv);
    if (isfinite(number))
        fputs(hybem_numeral_of(number).text, csv->file);
}

void csv_json(csv_writer *csv, const json_t *value)
{
    if (json_is_integer(value)) {
        start_cell(csv);
        fprintf(csv->file, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_real(value)) {
        csv_number(csv, json_real_value(value));
    } else if (!value || json_is_null(value) || json_is_string(value)) {
        csv_text(csv, json_string_value(value));
    } else {
        char *text = dump_to_text(value, DUMP_COMPACT);
        csv_text(csv, text);
        free(text);
    }
}

void csv_end_row(csv_writer *csv)
{
    fputs("\r\n", csv->file);
    csv->in_row = false;
}

void csv_header(csv_writer *csv, const char *const *names)
{
    for (; *names; names++)
        csv_text(csv, *names);
    csv_end_row(csv);
}

void csv_table(FILE *file, const char *const *names, const json_t *rows)
{
    csv_writer csv = {.file = file};
    csv_header(&csv, names);
    for (size_t row = 0; row < json_array_size(rows); row++) {
        for (const char *const *name = names; *name; name++)
            csv_json(&csv, json_object_get(json_array_get(rows, row), *name));
        csv_end_row(&csv);
    }
}
