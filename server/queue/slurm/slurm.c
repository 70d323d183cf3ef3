/* The daemon's side of the Slurm executor. After the start it touches only local files. */
#include "queue/slurm/slurm.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "hybem/context.h"
#include "queue/child.h"
#include "queue/slurm/command.h"
#include "queue/slurm/folder.h"
#include "store/job_folder.h"

enum { HASH_BYTES = 16, NAME_SIZE = 64 };

static const double small_bytes = 512e6; /* cases that expect to need less are grouped */
static const double spare_bytes = 256e6;

typedef struct {
    char name[NAME_SIZE]; /* empty while the place is free */
    char *folder;
    int weight; /* a whole Slurm job weighs SLURM_GROUP */
    bool interrupted;
} ticket;

static struct {
    char spool[PATH_MAX], shared[PATH_MAX];
    int lock;
    pid_t relay;
    bool resumed;
    int capacity, load; /* sums of the tickets' weights */
    ticket *tickets;    /* `capacity` of them; a handle is the index plus one */
} cluster = {.lock = -1};

static void keep_relay(void)
{
    char how[128];
    if (!cluster.resumed || (cluster.relay > 0 && !child_ended(cluster.relay, how, sizeof how)))
        return;
    if (cluster.relay > 0)
        log_line("slurm the relay %s, and starts again", how);
    const char *const arguments[] = {"hybem", "slurm-relay", cluster.spool, NULL};
    if ((cluster.relay = child_start(arguments, "/dev/null", 1)) < 0)
        log_line("slurm cannot start the relay: %s", strerror(errno));
}

static void stop_relay(void)
{
    if (cluster.relay > 0)
        child_discard(cluster.relay);
    cluster.relay = 0;
    cluster.resumed = false;
}

static int weigh(double memory_estimate)
{
    return memory_estimate < small_bytes ? 1 : SLURM_GROUP;
}

static bool has_room(double memory_estimate)
{
    return cluster.load + weigh(memory_estimate) <= cluster.capacity;
}

static const char *ticket_path(char path[PATH_MAX], const ticket *item)
{
    char folder[PATH_MAX];
    return slurm_path(path, slurm_path(folder, cluster.spool, SPOOL_TICKETS), item->name);
}

static bool name_case(char name[NAME_SIZE], int64_t computation, json_t *request)
{
    json_t *identity = json_pack("[iO]", HYBEM_NUMERICS_VERSION, request);
    char *text = json_dumps(identity, JSON_COMPACT);
    json_decref(identity);
    if (!text)
        return false;
    unsigned char hash[crypto_hash_sha256_BYTES];
    char digits[2 * HASH_BYTES + 1];
    crypto_hash_sha256(hash, (const unsigned char *)text, strlen(text));
    free(text);
    snprintf(name, NAME_SIZE, "%" PRId64 "-%s", computation,
             sodium_bin2hex(digits, sizeof digits, hash, HASH_BYTES));
    return true;
}

/* The estimate is for the first mesh, so a job that refines to a tolerance gets all it may have. */
static double memory_to_ask(const executor_task *task, const json_t *request)
{
    return slurm_number(request, "tolerance") > 0
               ? task->memory_limit
               : fmin(task->memory_limit, 2 * task->memory_estimate + spare_bytes);
}

static bool issue(ticket *item, const executor_task *task)
{
    char path[PATH_MAX];
    json_t *request = slurm_load(task->folder, FOLDER_REQUEST);
    json_t *fields =
        json_pack("{ss sf sf si}", "folder", task->folder, "memory", memory_to_ask(task, request),
                  "seconds", task->time_limit, "group", SLURM_GROUP / item->weight);
    const bool issued = (item->folder = strdup(task->folder)) &&
                        name_case(item->name, task->computation, request) &&
                        file_write_json(ticket_path(path, item), fields, false);
    json_decref(fields);
    json_decref(request);
    return issued;
}

static void release(ticket *item)
{
    cluster.load -= item->weight;
    free(item->folder);
    *item = (ticket){0};
}

static long start(const executor_task *task, failure *why)
{
    keep_relay();
    int index = 0;
    while (index < cluster.capacity && cluster.tickets[index].name[0])
        index++;
    if (index == cluster.capacity)
        return failure_set(why, 500, "", "Too many jobs are with Slurm; post the job again.");
    ticket *item = &cluster.tickets[index];
    item->weight = weigh(task->memory_estimate);
    cluster.load += item->weight;
    if (issue(item, task))
        return index + 1;
    failure_set(why, 500, "", "Cannot hand the job to Slurm (%s); check the data folder's disk.",
                strerror(errno));
    release(item);
    return 0;
}

static void interrupt(long handle)
{
    char path[PATH_MAX];
    ticket *item = &cluster.tickets[handle - 1];
    unlink(ticket_path(path, item));
    item->interrupted = true;
}

static bool ended(long handle, char *how, size_t size)
{
    keep_relay();
    ticket *item = &cluster.tickets[handle - 1];
    if (!item->interrupted && !slurm_has(item->folder, FOLDER_OUTCOME))
        return false;
    snprintf(how, size, "ended on its Slurm node");
    interrupt(handle);
    release(item);
    return true;
}

/* The relay must not see the job folders go, or it would take their cases for lost. */
static void discard(long handle)
{
    stop_relay();
    release(&cluster.tickets[handle - 1]);
}

static void resume(void (*adopt)(void *user, int64_t computation), void *user)
{
    json_t *batches = slurm_list(cluster.shared, BATCH_PREFIX);
    for (size_t k = 0; k < json_array_size(batches); k++) {
        char folder[PATH_MAX];
        slurm_path(folder, cluster.shared, json_string_value(json_array_get(batches, k)));
        json_t *plan = slurm_load(folder, BATCH_PLAN);
        const json_t *cases = json_object_get(plan, "cases");
        for (size_t j = 0; j < json_array_size(cases); j++) {
            const char *name = json_string_value(json_array_get(cases, j));
            if (name && slurm_has(folder, name))
                adopt(user, strtoll(name, NULL, 10));
        }
        json_decref(plan);
    }
    json_decref(batches);
    cluster.resumed = true;
    keep_relay();
}

const executor slurm_executor = {.name = "slurm",
                                 .start = start,
                                 .ended = ended,
                                 .interrupt = interrupt,
                                 .discard = discard,
                                 .has_room = has_room,
                                 .resume = resume};

/* The root is private, since it holds programs that run as this user. Some file systems have no
 * locks, so only a lock that is taken is a refusal. */
static bool claim_shared(const char *folder, failure *why)
{
    char root[PATH_MAX];
    char path[PATH_MAX];
    if (!folder)
        return failure_set(why, 400, "",
                           "--executor slurm needs --slurm-folder, a folder that the nodes share.");
    if (!folder_make(folder) ||
        (mkdir(slurm_path(root, folder, SHARED_ROOT), 0700) != 0 && errno != EEXIST) ||
        !realpath(root, cluster.shared) ||
        (cluster.lock =
             open(slurm_path(path, root, SHARED_LOCK), O_RDWR | O_CREAT | O_CLOEXEC, 0600)) < 0)
        return failure_set(why, 500, "", "Cannot use %s as --slurm-folder: %s.", folder,
                           strerror(errno));
    return flock(cluster.lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           failure_set(why, 500, "",
                       "Another daemon is using %s; give each its own --slurm-folder.", folder);
}

bool slurm_open(const slurm_settings *settings, const char *spool, failure *why)
{
    if (!claim_shared(settings->folder, why) || !slurm_find_commands(why))
        return false;
    cluster.capacity = settings->jobs * SLURM_GROUP;
    if (!(cluster.tickets = calloc(cluster.capacity, sizeof *cluster.tickets)))
        return failure_out_of_memory(why);
    snprintf(cluster.spool, sizeof cluster.spool, "%s", spool);
    json_t *fields = json_pack("{ss ss? ss? si si si}", "shared", cluster.shared, "partition",
                               settings->partition, "account", settings->account, "cores",
                               settings->cores, "jobs", settings->jobs, "poll", settings->poll);
    if (!fields)
        return failure_set(why, 400, "", "The --slurm-* settings must be UTF-8.");
    char path[PATH_MAX];
    const bool written = folder_make(slurm_path(path, spool, SPOOL_TICKETS)) &&
                         file_write_json(slurm_path(path, spool, SPOOL_SETTINGS), fields, false);
    json_decref(fields);
    return written || failure_set(why, 500, "", "Cannot write in %s: %s.", spool, strerror(errno));
}

void slurm_close(void)
{
    stop_relay();
    free(cluster.tickets);
    cluster.tickets = NULL;
    if (cluster.lock >= 0)
        close(cluster.lock);
    cluster.lock = -1;
}
