/* The CSV files and the page. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/assets.h"
#include "base/csv.h"
#include "base/dump.h"
#include "base/file.h"
#include "hybem/context.h"
#include "paper/paper.h"

enum { MOST_COLUMNS = 128, PICTURE_DIGITS = 4 };

static bool cannot_write(const char *name, failure *why)
{
    return failure_set(why, 500, "", "Cannot write %s: %s.", name, strerror(errno));
}

bool paper_write_table(const paper *self, const char *name, const json_t *rows, failure *why)
{
    char path[PATH_MAX];
    atomic_file draft;
    snprintf(path, sizeof path, "%s/%s.csv", self->folder, name);
    if (!atomic_file_open(&draft, path))
        return cannot_write(path, why);
    json_t *members = json_object();
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_object_update(members, json_array_get(rows, i));
    const char *names[MOST_COLUMNS + 1] = {0};
    void *at = json_object_iter(members);
    for (int k = 0; at && k < MOST_COLUMNS; k++, at = json_object_iter_next(members, at))
        names[k] = json_object_iter_key(at);
    csv_table(draft.file, names, rows);
    json_decref(members);
    return atomic_file_commit(&draft, false) || cannot_write(path, why);
}

/* JSON has '<' only in strings. Escaped, no text can end the element or open a comment. */
static void write_escaped(const char *text, FILE *file)
{
    for (; *text; text++)
        if (*text == '<')
            fputs("\\u003c", file);
        else
            putc_unlocked(*text, file);
}

/* Takes value. With 0 digits, numbers are exact. */
static bool write_data(FILE *file, const char *id, json_t *value, int digits)
{
    char *text = digits ? json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(digits))
                        : dump_to_text(value, DUMP_COMPACT);
    json_decref(value);
    if (!text)
        return false;
    fprintf(file, "<script type=\"application/json\" id=\"%s\">", id);
    write_escaped(text, file);
    fputs("</script>\n", file);
    free(text);
    return true;
}

/* What web/report/loader.js starts the page from. */
static json_t *page_sources(void)
{
    json_t *sources = json_object();
    for (const asset *file = assets; file->name; file++)
        if (strstr(file->name, "report/") == file->name ||
            strcmp(file->name, "web/js/dom.js") == 0 ||
            strstr(file->name, "web/vendor/vega") == file->name)
            json_object_set_new(sources, file->name, json_string(file->bytes));
    return sources;
}

bool paper_write_page(const paper *self, json_t *findings, failure *why)
{
    char path[PATH_MAX];
    atomic_file draft;
    if (!path_join(path, self->folder, "index.html") || !atomic_file_open(&draft, path))
        return cannot_write("index.html", why);
    fputs(asset_find("report/", "head.html")->bytes, draft.file);
    if (!write_data(draft.file, "results",
                    json_pack("{s:s, s:i, s:O, s:O, s:O}", "version", hybem_version(), "maxLevel",
                              self->max_level, "labels", self->labels, "rows", self->rows,
                              "findings", findings),
                    0) ||
        !write_data(draft.file, "pictures", json_incref(self->pictures), PICTURE_DIGITS) ||
        !write_data(draft.file, "sources", page_sources(), 0)) {
        cannot_write(path, why);
        atomic_file_discard(&draft);
        return false;
    }
    fprintf(draft.file, "<script>\n%s</script>\n", asset_find("report/", "loader.js")->bytes);
    return atomic_file_commit(&draft, false) || cannot_write(path, why);
}
