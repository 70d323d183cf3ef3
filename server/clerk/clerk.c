#include "clerk/clerk.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/command.h"
#include "base/decode.h"
#include "base/dump.h"
#include "base/file.h"
#include "clerk/tasks.h"
#include "hybem/context.h"
#include "request/part.h"
#include "store/job_text.h"
#include "store/meshes.h"
#include "store/study_text.h"
#include "store/upkeep/open.h"

static const char help[] =
    "Usage: hybem clerk DATA\n"
    "\n"
    "Checks or stores one request for hybem serve, or writes one large reply.\n"
    "The service starts this itself.\n";

static const char *text_of(const clerk_text *given)
{
    return given->given ? given->text : NULL;
}

/* Takes the value, which is NULL after a failure. */
static bool write_value(json_t *value, FILE *out)
{
    dump_to_file(value, DUMP_COMPACT, out);
    json_decref(value);
    return value != NULL;
}

static bool write_page(store *db, const clerk_order *order, FILE *out, clerk_answer *answer)
{
    store_page page = order->page;
    const job_filter filter = {text_of(&order->state),  text_of(&order->kind),
                               text_of(&order->label),  text_of(&order->parent),
                               text_of(&order->search), order->summary};
    const bool jobs = order->task == CLERK_JOBS;
    fprintf(out, "{\"%s\":", jobs ? "jobs" : "meshes");
    const bool ok = jobs ? store_job_list(db, &filter, &page, out, &answer->why)
                         : store_mesh_list(db, order->user, &page, out, &answer->why);
    answer->next = page.next;
    return ok;
}

static bool relabel(store *db, const clerk_order *order, const json_t *document, failure *why)
{
    const json_t *label = request_only_member(document, "label", "\"TEXT\"", why);
    return label && request_check_label(label, why) &&
           store_job_relabel(db, &(actor){order->user, order->admin}, order->id,
                             json_string_value(label), why);
}

static bool take_body(store *db, const clerk_order *order, FILE *body, FILE *out,
                      clerk_answer *answer)
{
    failure *why = &answer->why;
    size_t size = 0;
    char *bytes = file_read_stream(body, SIZE_MAX, &size);
    if (!bytes)
        return failure_out_of_memory(why);
    json_t *document = decode_gzipped_json(bytes, size, order->max_request, why);
    free(bytes);
    if (!document)
        return false;
    const bool ok = order->task == CLERK_RELABEL ? relabel(db, order, document, why)
                    : order->task == CLERK_SUBMIT
                        ? clerk_submit(db, order, document, answer)
                        : write_value(clerk_check(db, order, document, why), out);
    json_decref(document);
    return ok;
}

static bool perform(store *db, const clerk_order *order, FILE *body, FILE *out,
                    clerk_answer *answer)
{
    failure *why = &answer->why;
    switch (order->task) {
    case CLERK_JOB:
        return store_job_write(db, order->id, out, &answer->unfinished, why);
    case CLERK_JOBS:
    case CLERK_MESHES:
        return write_page(db, order, out, answer);
    case CLERK_STUDY_FILE:
        return store_study_file(db, order->id, order->name, out, why);
    case CLERK_MESH:
        return write_value(store_mesh_get(db, order->user, order->id, why), out);
    case CLERK_RULE:
        return write_value(clerk_rule_table(db, &order->rule, why), out);
    default:
        return take_body(db, order, body, out, answer);
    }
}

void clerk_perform(store *db, const clerk_order *order, FILE *body, FILE *out, clerk_answer *answer)
{
    *answer = (clerk_answer){0};
    failure_out_of_memory(&answer->why); /* unless another reason replaces it */
    if (!perform(db, order, body, out, answer))
        return;
    answer->why.status = 0;
    if (fflush(out) != 0 || ferror(out))
        failure_set(&answer->why, 500, "", "Cannot write the reply (%s); try again.",
                    strerror(errno));
}

int clerk_main(int argc, char **argv)
{
    const command_flag flags[] = {{0}};
    int status = EXIT_DONE;
    const char *data =
        command_parse(&(command_syntax){help, "data folder", flags}, argc, argv, &status);
    if (!data)
        return status;
    clerk_order order;
    clerk_answer answer = {0};
    if (pread(CLERK_ORDER_DESCRIPTOR, &order, sizeof order, 0) != sizeof order) {
        fputs(help, stderr);
        return EXIT_REFUSED;
    }
    hybem_set_threads(1);
    store *db = store_connect(data, &answer.why);
    if (db) {
        store_set_limits(db, &order.limits);
        clerk_perform(db, &order, stdin, stdout, &answer);
    }
    const bool answered =
        pwrite(CLERK_ORDER_DESCRIPTOR, &answer, sizeof answer, sizeof order) == sizeof answer;
    store_close(db);
    return answered ? EXIT_DONE : EXIT_FAILED;
}
