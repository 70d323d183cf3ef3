#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/command.h"
#include "base/decode.h"
#include "base/file.h"
#include "cli/commands.h"
#include "kinds/job.h"
#include "study/report.h"
#include "study/study.h"

static const char help[] =
    "Usage: hybem run REQUEST.json|- [--out DIR] [--threads N] [--dry-run]\n"
    "\n"
    "Runs one request, from a file or from standard input (-), and prints the result.\n"
    "\n"
    "  --out DIR     write result.json and the job's files, such as surface.vtu, there\n"
    "  --threads N   threads to compute on (default: all cores)\n"
    "  --dry-run     only check the request; print it with its defaults, its cache key\n"
    "                and the bytes of memory that it needs, and list a study's cases\n"
    "\n"
    "Exit status: 0 done, 1 the job failed, 2 the request was refused.\n";

static const char clear_line[] = "\r\033[K";

static bool show_progress(void *user, const char *stage, double fraction)
{
    (void)user;
    fprintf(stderr, "%s%3.0f %% %s", clear_line, 100 * fraction, stage);
    return true;
}

static int report(const failure *why, int status)
{
    fprintf(stderr, "hybem run: %s", why->detail);
    if (why->pointer[0])
        fprintf(stderr, " (at %s)", why->pointer);
    fputc('\n', stderr);
    return status;
}

static json_t *read_document(const char *path, failure *why)
{
    size_t size = 0;
    char *bytes = strcmp(path, "-") == 0 ? file_read_stream(stdin, LARGEST_REQUEST_FILE, &size)
                                         : file_read(path, LARGEST_REQUEST_FILE, &size);
    if (!bytes) {
        failure_set(why, 400, "", "Cannot read the request \"%s\": %s.", path, strerror(errno));
        return NULL;
    }
    json_t *document = decode_gzipped_json(bytes, size, LARGEST_REQUEST_FILE, why);
    free(bytes);
    return document;
}

/* Takes `filled` and `cases`, which may be NULL. */
static int print_plan(json_t *filled, const char *key, double memory, json_t *cases)
{
    json_t *plan = json_pack("{s:o, s:s, s:I, s:o*}", "request", filled, "key", key, "memory",
                             (json_int_t)memory, "cases", cases);
    const int status = command_print(plan, EXIT_DONE);
    json_decref(plan);
    return status;
}

static int print_job_plan(const request *req)
{
    char key[HASH_TEXT_SIZE];
    request_key(req, key);
    return print_plan(request_to_json(req), key, request_memory(req), NULL);
}

static int print_study_plan(const study *plan)
{
    char key[HASH_TEXT_SIZE];
    study_key(plan, key);
    json_t *cases = json_array();
    for (size_t k = 0; k < study_size(plan); k++)
        json_array_append_new(cases, json_deep_copy(study_case(plan, k)));
    return print_plan(json_deep_copy(study_request(plan)), key, study_memory(plan), cases);
}

/* Prints the result even if it cannot be saved. */
static int deliver(const json_t *result, const char *folder)
{
    const json_t *warnings = json_object_get(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        fprintf(stderr, "hybem run: warning: %s\n", json_string_value(json_array_get(warnings, i)));
    char path[PATH_MAX];
    const bool saved =
        !folder || (path_join(path, folder, "result.json") && file_write_json(path, result, false));
    if (!saved)
        fprintf(stderr, "hybem run: Cannot write %s: %s.\n", path, strerror(errno));
    return command_print(result, saved ? EXIT_DONE : EXIT_FAILED);
}

static bool prepare_folder(const char *folder)
{
    if (!folder || (folder_make(folder) && access(folder, W_OK) == 0))
        return true;
    fprintf(stderr, "hybem run: Cannot write to --out \"%s\": %s.\n", folder, strerror(errno));
    return false;
}

static int run_job(const request *req, const char *folder)
{
    if (!prepare_folder(folder))
        return EXIT_REFUSED;
    const hybem_context context = {.progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    failure why;
    json_t *outcome = job_run(req, &context, folder, &why);
    if (context.progress)
        fputs(clear_line, stderr);
    /* Some faults of a request, such as bodies that overlap, show only once it is meshed. */
    const int status =
        outcome ? deliver(json_object_get(outcome, "result"), folder)
                : report(&why, why.status == 422 && why.pointer[0] ? EXIT_REFUSED : EXIT_FAILED);
    json_decref(outcome);
    return status;
}

static int run_study(study *plan, const char *folder)
{
    if (!prepare_folder(folder))
        return EXIT_REFUSED;
    const hybem_context context = {.progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    failure why;
    json_t *result = study_run(plan, &context, NULL, &why);
    if (context.progress)
        fputs(clear_line, stderr);
    if (!result)
        return report(&why, EXIT_FAILED);
    int status = deliver(result, folder);
    if (folder &&
        !study_save_files(folder, study_request(plan), json_object_get(result, "cases"), &why))
        status = report(&why, EXIT_FAILED);
    if (json_integer_value(json_object_get(json_object_get(result, "counts"), "done")) == 0) {
        study_no_result(&why);
        status = report(&why, EXIT_FAILED);
    }
    json_decref(result);
    return status;
}

static int run_document(const json_t *document, const request_site *site, const char *folder,
                        bool dry_run)
{
    failure why;
    const bool is_study = study_is_request(document);
    study *plan = is_study ? study_parse(document, site, NULL, &why) : NULL;
    request *req = is_study ? NULL : job_parse(document, site, &why);
    int status = EXIT_REFUSED;
    if (plan)
        status = dry_run ? print_study_plan(plan) : run_study(plan, folder);
    else if (req)
        status = dry_run ? print_job_plan(req) : run_job(req, folder);
    else
        report(&why, status);
    study_destroy(plan);
    request_destroy(req);
    return status;
}

int run_main(int argc, char **argv)
{
    const char *folder = NULL;
    double threads = 0;
    bool dry_run = false;
    const command_flag flags[] = {{.name = "out", .text = &folder},
                                  command_threads_flag(&threads),
                                  {.name = "dry-run", .given = &dry_run},
                                  {0}};
    int status = EXIT_DONE;
    const char *path =
        command_parse(&(command_syntax){help, "request file", flags}, argc, argv, &status);
    if (!path)
        return status;
    command_prepare_to_compute(threads);
    failure why;
    json_t *document = read_document(path, &why);
    if (!document)
        return report(&why, EXIT_REFUSED);
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const request_site site = {.file_folder = strcmp(path, "-") == 0 ? NULL : dirname(copy)};
    status = run_document(document, &site, folder, dry_run);
    json_decref(document);
    return status;
}
