#include "http/exchange/upload.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "queue/child.h"
#include "store/database/paths.h"

struct upload {
    service *owner;
    FILE *stream;  /* NULL once the body is whole */
    pid_t checker; /* 0 unless it runs */
    char path[PATH_MAX], report_path[PATH_MAX], product_path[PATH_MAX];
};

static bool cannot_take(failure *why)
{
    return failure_set(why, errno == ENOSPC || errno == EDQUOT ? 507 : 500, "",
                       "The service cannot take the upload (%s); check its disk and try again.",
                       strerror(errno));
}

upload *upload_create(service *owner, failure *why)
{
    if (owner->open_uploads >= owner->settings->max_uploads) {
        failure_set(why, 429, "",
                    "The service takes %d uploads and previews at once; send it again in a moment.",
                    owner->settings->max_uploads);
        return NULL;
    }
    upload *file = calloc(1, sizeof *file);
    if (file) {
        const unsigned long number = ++owner->uploads;
        file->owner = owner;
        store_path(owner->db, file->report_path, "work/upload-%lu.json", number);
        store_path(owner->db, file->product_path, "work/upload-%lu.out", number);
        file->stream = fopen(store_path(owner->db, file->path, "work/upload-%lu", number), "wbe");
        if (file->stream) {
            owner->open_uploads++;
            return file;
        }
    }
    cannot_take(why);
    free(file);
    return NULL;
}

static void end_turn(upload *file)
{
    file->checker = 0;
    file->owner->checks--;
    service_wake(file->owner, TOPIC_CHILDREN);
}

void upload_destroy(upload *file)
{
    if (!file)
        return;
    if (file->stream)
        fclose(file->stream);
    if (file->checker) {
        child_discard(file->checker);
        end_turn(file);
    }
    file->owner->open_uploads--;
    unlink(file->path);
    unlink(file->report_path);
    unlink(file->product_path);
    free(file);
}

bool upload_append(upload *file, const char *bytes, size_t size, failure *why)
{
    return fwrite(bytes, 1, size, file->stream) == size || cannot_take(why);
}

const char *upload_path(const upload *file)
{
    return file->path;
}

const char *upload_product_path(const upload *file)
{
    return file->product_path;
}

static bool start_check(upload *file, const char *const arguments[], failure *why)
{
    const bool whole = fclose(file->stream) == 0;
    file->stream = NULL;
    const pid_t checker = whole ? child_start(arguments, file->report_path, 1) : -1;
    if (checker < 0)
        return cannot_take(why);
    child_cap_memory(checker, file->owner->settings->read_memory);
    file->checker = checker;
    file->owner->checks++;
    return true;
}

static json_t *read_report(const upload *file, const char *how, failure *why)
{
    json_t *answer = json_load_file(file->report_path, 0, NULL);
    if (json_is_object(answer) && !json_object_get(answer, "status"))
        return answer;
    int status = 0;
    const char *detail = NULL;
    const char *pointer = "";
    if (json_unpack(answer, "{si ss s?s}", "status", &status, "detail", &detail, "pointer",
                    &pointer) == 0)
        failure_set(why, status, pointer, "%s", detail);
    else
        failure_set(why, 500, "", "The process that read the file %s; try a smaller file.", how);
    json_decref(answer);
    return NULL;
}

/* True once the child has ended, or could not start. */
static bool advance(upload *file, const char *const arguments[], json_t **report, failure *why)
{
    *report = NULL;
    if (!file->checker)
        return file->owner->checks < file->owner->capacity.cores &&
               !start_check(file, arguments, why);
    char how[128];
    if (!child_ended(file->checker, how, sizeof how))
        return false;
    end_turn(file);
    *report = read_report(file, how, why);
    return true;
}

bool upload_process(exchange *ex, const char *const arguments[], json_t **report, failure *why)
{
    const double seconds = ex->service->settings->read_time;
    const bool in_line = !ex->upload->checker;
    if (advance(ex->upload, arguments, report, why))
        return true;
    /* The wait for its turn does not count against the child. */
    if (in_line && ex->upload->checker)
        ex->deadline = 0;
    if (exchange_wait(ex, TOPIC_CHILDREN, seconds))
        return false;
    if (ex->service->stopping)
        failure_set(why, 503, "", "The service is stopping; send it again later.");
    else if (!ex->upload->checker)
        failure_set(why, 429, "", "The service is busy with other uploads; send it again later.");
    else
        failure_set(why, 503, "", "The geometry was not read within %g s; try a smaller one.",
                    seconds);
    return true;
}
