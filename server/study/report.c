#include "study/report.h"

#include <errno.h>
#include <string.h>

#include "base/dump.h"
#include "base/file.h"
#include "study/plot.h"
#include "study/rates.h"
#include "study/table.h"

const char *const study_files[] = {"table.csv", "plot.vl.json", NULL};

json_t *study_counts_create(void)
{
    return json_pack("{si si si si si si}", "queued", 0, "running", 0, "done", 0, "failed", 0,
                     "cancelled", 0, "skipped", 0);
}

static bool warn(json_t *warnings, size_t count, size_t total, const char *what)
{
    return count == 0 || json_array_append_new(warnings, json_sprintf("%zu of %zu cases %s.", count,
                                                                      total, what)) == 0;
}

json_t *study_result(const json_t *asked, json_t *cases)
{
    json_t *counts = study_counts_create();
    const size_t total = json_array_size(cases);
    size_t doubtful = 0;
    for (size_t k = 0; k < total; k++) {
        const json_t *entry = json_array_get(cases, k);
        json_t *count = json_object_get(counts, json_string_value(json_object_get(entry, "state")));
        json_integer_set(count, json_integer_value(count) + 1);
        doubtful +=
            json_array_size(json_object_get(json_object_get(entry, "result"), "warnings")) > 0;
    }
    json_t *warnings = json_array();
    const bool warned = warn(warnings, json_integer_value(json_object_get(counts, "failed")), total,
                             "failed; the `error` of each says why") &&
                        warn(warnings, doubtful, total, "have warnings in their own results");
    json_t *result = json_pack("{s:O, s:o, s:o, s:O}", "cases", cases, "counts", counts, "rates",
                               study_rates(asked, cases), "warnings", warned ? warnings : NULL);
    json_decref(warnings);
    json_decref(cases);
    return result;
}

void study_no_result(failure *why)
{
    failure_set(why, 422, "", "No case of the study gave a result; the `error` of each says why.");
}

study_use study_file_use(const char *name)
{
    return strcmp(name, study_files[0]) == 0 ? STUDY_TABLE : STUDY_PLOT;
}

bool study_write_file(const char *name, const json_t *asked, const json_t *cases, FILE *file)
{
    if (study_file_use(name) == STUDY_TABLE)
        return study_write_table(cases, file);
    json_t *plot = study_plot(asked, cases);
    const bool written = dump_to_file(plot, DUMP_COMPACT, file);
    json_decref(plot);
    return written;
}

static bool save_file(const char *folder, const char *name, const json_t *asked,
                      const json_t *cases)
{
    char path[PATH_MAX];
    atomic_file draft;
    if (!path_join(path, folder, name) || !atomic_file_open(&draft, path))
        return false;
    if (study_write_file(name, asked, cases, draft.file))
        return atomic_file_commit(&draft, false);
    atomic_file_discard(&draft);
    return false;
}

bool study_save_files(const char *folder, const json_t *asked, const json_t *cases, failure *why)
{
    for (const char *const *name = study_files; *name; name++)
        if (!save_file(folder, *name, asked, cases))
            return failure_set(why, 500, "", "Cannot write %s: %s.", *name, strerror(errno));
    return true;
}
