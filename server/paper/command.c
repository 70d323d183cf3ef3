#include "paper/command.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/assets.h"
#include "base/command.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "hybem/context.h"
#include "paper/paper.h"

static const char help[] =
    "Usage: hybem paper --out DIR [--max-level L] [--threads N]\n"
    "\n"
    "Repeats the experiments of Harmel and Sauer (2023), and compares the results with theirs.\n"
    "Run it again with the same DIR to resume, or to go on to a higher level.\n"
    "\n"
    "  --out DIR       write index.html, findings.csv and a CSV for each experiment there\n"
    "  --max-level L   leave out meshes above level L, 1 to 6 (default: 6)\n"
    "  --threads N     threads to compute on (default: all cores)\n"
    "\n"
    "Exit status: 0 done, 1 a case failed or a file could not be written, 2 refused.\n";

static const char requests[] = "examples/paper/";

static json_t *load(const asset *file, failure *why)
{
    json_error_t error;
    json_t *value = json_loads(file->bytes, JSON_REJECT_DUPLICATES, &error);
    if (!value)
        failure_set(why, 500, "", "%s, line %d: %s.", file->name, error.line, error.text);
    return value;
}

/* Runs the experiments that have pictures, or those that have none. */
static bool run_experiments(paper *self, const json_t *pictures, bool pictured, failure *why)
{
    bool ok = true;
    for (const asset *file = assets; ok && file->name; file++) {
        if (strncmp(file->name, requests, strlen(requests)) != 0)
            continue;
        char name[NAME_MAX];
        const char *leaf = file->name + strlen(requests);
        snprintf(name, sizeof name, "%.*s", (int)strcspn(leaf, "."), leaf);
        json_t *wanted = json_object_get(pictures, name);
        if ((wanted != NULL) != pictured)
            continue;
        json_t *document = load(file, why);
        ok = document && paper_run_experiment(self, name, document, wanted, why);
        json_decref(document);
    }
    return ok;
}

static bool write_findings(const paper *self, const json_t *findings, failure *why)
{
    static const char *const columns[] = {"id",   "claim",  "paper",   "measure", "criterion",
                                          "ours", "levels", "verdict", "why",     NULL};
    json_t *rows = json_array();
    for (size_t i = 0; i < json_array_size(findings); i++) {
        json_t *row = json_object();
        for (const char *const *name = columns; *name; name++) {
            json_t *cell = json_object_get(json_array_get(findings, i), *name);
            json_object_set(row, *name, cell ? cell : json_null());
        }
        json_array_append_new(rows, row);
    }
    const bool ok = paper_write_table(self, "findings", rows, why);
    json_decref(rows);
    return ok;
}

/* Cases with pictures go first: another experiment may share them, and would keep no files. */
static bool reproduce(paper *self, failure *why)
{
    json_t *pictures = load(asset_find("report/", "pictures.json"), why);
    json_t *findings = load(asset_find("report/", "findings.json"), why);
    bool ok = pictures && findings && run_experiments(self, pictures, true, why) &&
              run_experiments(self, pictures, false, why) && paper_add_rule_tables(self, why);
    if (ok)
        paper_judge(findings, self->rows, self->max_level);
    ok = ok && write_findings(self, findings, why) && paper_write_page(self, findings, why);
    json_decref(findings);
    json_decref(pictures);
    return ok;
}

static int run(const char *folder, int max_level)
{
    const double start = stopwatch_seconds();
    paper self = {folder, max_level, json_array(), json_object(), json_array(), 0, 0, 0};
    failure why;
    int status = EXIT_FAILED;
    if (reproduce(&self, &why)) {
        json_t *summary =
            json_pack("{s:i, s:i, s:i, s:f}", "computed", self.computed, "reused", self.reused,
                      "failed", self.failed, "seconds", stopwatch_seconds() - start);
        fprintf(stderr, "hybem paper: the report is %s/index.html\n", folder);
        status = command_print(summary, self.failed ? EXIT_FAILED : EXIT_DONE);
        json_decref(summary);
    } else {
        fprintf(stderr, "hybem paper: %s\n", why.detail);
    }
    json_decref(self.rows);
    json_decref(self.labels);
    json_decref(self.pictures);
    return status;
}

int paper_main(int argc, char **argv)
{
    const char *folder = NULL;
    double max_level = PAPER_HIGHEST_LEVEL, threads = 0;
    const command_flag flags[] = {
        {.name = "out", .text = &folder},
        {.name = "max-level", .count = &max_level, .min = 1, .max = PAPER_HIGHEST_LEVEL},
        command_threads_flag(&threads),
        {0}};
    int status = EXIT_DONE;
    if (!command_parse(&(command_syntax){help, NULL, flags}, argc, argv, &status))
        return status;
    if (!folder) {
        fputs("hybem paper: give --out DIR, the folder for the report.\n", stderr);
        return EXIT_REFUSED;
    }
    if (!folder_make(folder) || access(folder, W_OK) != 0) {
        fprintf(stderr, "hybem paper: Cannot write to --out \"%s\": %s.\n", folder,
                strerror(errno));
        return EXIT_REFUSED;
    }
    command_prepare_to_compute(threads);
    return run(folder, (int)max_level);
}
