#include "formats/spheres/rows.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char c)
{
    return (unsigned char)c <= ' ';
}

/* A comma between digits is a decimal one if other fields are parted by blanks alone, or if it is
 * within quotes. Gives ' ' for blanks. */
static char separator_of(hybem_field line)
{
    bool comma = false, tab = false, bare_blank = false, quoted = false;
    int commas_in_word = 0;
    for (int k = 0; k < line.length; k++) {
        const char c = line.start[k];
        quoted ^= c == '"';
        if (quoted)
            continue;
        if (c == ';' || c == '|')
            return c;
        const bool inner = k > 0 && k + 1 < line.length;
        if (c == ',' && !(inner && isdigit((unsigned char)line.start[k - 1]) &&
                          isdigit((unsigned char)line.start[k + 1])))
            return ',';
        commas_in_word = is_blank(c) ? 0 : commas_in_word + (c == ',');
        if (commas_in_word > 1)
            return ',';
        comma |= c == ',';
        tab |= c == '\t';
        bare_blank |= is_blank(c);
    }
    /* A header's names may hold blanks. */
    return tab && isalpha((unsigned char)*line.start) ? '\t' : comma && !bare_blank ? ',' : ' ';
}

static bool begins_as_number(hybem_field field)
{
    int k = field.length > 0 && (*field.start == '-' || *field.start == '+');
    k += k < field.length && field.start[k] == '.';
    return k < field.length && isdigit((unsigned char)field.start[k]);
}

static hybem_field unquoted(hybem_field field)
{
    const char *last = field.start + field.length - 1;
    return field.length >= 2 && *field.start == '"' && *last == '"'
               ? hybem_field_trimmed(field.start + 1, last)
               : field;
}

static void split(hybem_field line, hybem_row *row)
{
    const char separator = separator_of(line), *end = line.start + line.length;
    row->count = row->numbers = 0;
    int column = 0;
    for (const char *at = line.start; at < end && column < HYBEM_MOST_COLUMNS; at++) {
        const char *start = at;
        for (bool quoted = false;
             at < end && (quoted || !(separator == ' ' ? is_blank(*at) : *at == separator)); at++)
            quoted ^= *at == '"';
        const hybem_field field = unquoted(hybem_field_trimmed(start, at));
        if (field.length == 0 && separator != ',' && separator != ';')
            continue;
        row->fields[column++] = field;
        row->count = field.length > 0 ? column : row->count;
        row->numbers += begins_as_number(field);
    }
}

/* Such as #DIV/0!, #NAME? or #N/A, which must not make a comment of its row. */
static bool is_spreadsheet_error(const char *word)
{
    if (*word != '#' || !isupper((unsigned char)word[1]))
        return false;
    const char end = word[1 + strspn(word + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")];
    return end == '!' || end == '?' || strncmp(word, "#N/A", 4) == 0;
}

bool hybem_row_next(hybem_text *text, hybem_row *row)
{
    while (hybem_text_next(text)) {
        const char *start = text->at;
        hybem_text_skip_line(text);
        const bool bad_cell = is_spreadsheet_error(start);
        row->comment =
            (*start == '#' && !bad_cell) || *start == '%' || (*start == '/' && start[1] == '/');
        start += row->comment ? strspn(start, "#%/") : 0;
        const char *remark = bad_cell ? NULL : memchr(start, '#', (size_t)(text->at - start));
        split(hybem_field_trimmed(start, remark ? remark : text->at), row);
        if (row->count > 0)
            return true;
    }
    return false;
}
