#include "http/settings/table.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/file.h"
#include "study/study.h"

enum { HIGHEST_PORT = 65535, LOOPBACK_NET = 127, YEAR = 365 * 86400 };

static bool parse_host(char *host, int port, settings *out)
{
    socket_address *address = &out->listen;
    const size_t length = strlen(host);
    if (host[0] == '[' && host[length - 1] == ']') {
        host[length - 1] = '\0';
        address->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
        const bool ok = inet_pton(AF_INET6, host + 1, &address->v6.sin6_addr) == 1;
        out->loopback = IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
        return ok;
    }
    address->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    const bool ok = inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host,
                              &address->v4.sin_addr) == 1;
    out->loopback = ntohl(address->v4.sin_addr.s_addr) >> 24 == LOOPBACK_NET;
    return ok;
}

static bool set_listen(const setting *row, settings *out, const char *value, failure *why)
{
    const char *colon = strrchr(value, ':');
    char *end = NULL;
    const long port = colon && colon[1] ? strtol(colon + 1, &end, 10) : -1;
    if (port < 0 || port > HIGHEST_PORT || *end)
        return failure_set(why, 400, "", "needs %s, such as %s, not \"%s\".", row->placeholder,
                           row->fallback, value);
    char host[256];
    snprintf(host, sizeof host, "%.*s", (int)(colon - value), value);
    return parse_host(host, (int)port, out) ||
           failure_set(why, 400, "",
                       "needs an address in digits, not \"%s\": 127.0.0.1 or [::1] for loopback, "
                       "0.0.0.0 or [::] for every interface.",
                       value);
}

static bool set_hosts(const setting *row, settings *out, const char *value, failure *why)
{
    return strpbrk(value, "/*") ? failure_set(why, 400, "",
                                              "needs host names such as lab.example.org, with "
                                              "commas between them, not \"%s\".",
                                              value)
                                : setting_text(row, out, value, why);
}

static bool set_web(const setting *row, settings *out, const char *value, failure *why)
{
    char path[PATH_MAX];
    out->web = strcasecmp(value, row->fallback) == 0 ? NULL : value;
    return !out->web ||
           (*value && path_join(path, value, "index.html") && access(path, R_OK) == 0) ||
           failure_set(
               why, 400, "",
               "needs a folder with index.html, such as web/ in the source tree, not \"%s\".",
               value);
}

static bool set_executor(const setting *row, settings *out, const char *value, failure *why)
{
    out->executor = strcasecmp(value, row->fallback) == 0 ? &local_executor : &slurm_executor;
    return strcasecmp(value, out->executor->name) == 0 ||
           failure_set(why, 400, "", "needs local or slurm, not \"%s\".", value);
}

const setting setting_table[] = {
    {"listen", "HOST:PORT", "127.0.0.1:8080",
     "beyond loopback it needs a token; port 0 picks a free one", .set = set_listen},
    {"public-hosts", "NAMES", "none", "a reverse proxy's host names, accepted without a token",
     .set = set_hosts, .offset = offsetof(settings, public_hosts)},
    {"data", "DIR", "./hybem-data", "where jobs, meshes and results are kept", TEXT(data)},
    {"config", "FILE", "none", "read settings from lines of NAME = VALUE", TEXT(config)},
    {"web", "DIR", "built-in", "read the page from here, to edit it without building",
     .set = set_web},
    {"workers", "N", "auto", "jobs that run at once; auto is one a core", COUNT(workers, 1, 1024)},
    {"executor", "NAME", "local", "where workers run: local or slurm", .set = set_executor},
    {"slurm-folder", "DIR", "none", "a folder that the nodes share", TEXT(slurm.folder)},
    {"slurm-partition", "NAME", "none", "for sbatch", TEXT(slurm.partition)},
    {"slurm-account", "NAME", "none", "for sbatch", TEXT(slurm.account)},
    {"slurm-cores", "N", "4", "cores of each Slurm job", COUNT(slurm.cores, 1, 1024)},
    {"slurm-jobs", "N", "20", "Slurm jobs pending or running", COUNT(slurm.jobs, 1, 256)},
    {"slurm-poll", "SECONDS", "10", "between two runs of squeue", COUNT(slurm.poll, 1, 120)},

    {"memory", "SIZE", "0", "for all running jobs; 0 is the machine's or the cgroup's",
     BYTES(memory, 0, 0x1p50)},
    {"job-memory", "SIZE", "0", "for one job; 0 is all of memory", BYTES(job_memory, 0, 0x1p50)},
    {"job-time", "TIME", "7d", "the longest that a job may run", SECONDS(job_time, 0.001, YEAR)},
    {"max-queued", "N", "20000", "jobs and cases that one user may have waiting",
     COUNT(max_queued, 1, 1000000)},
    {"max-disk", "SIZE", "100G", "for meshes and results' files; the oldest files are pruned",
     BYTES(max_disk, 1, 0x1p60)},
    {"keep-time", "TIME", "0", "prune files not asked for this long; 0 is never",
     SECONDS(keep_time, 0, 10 * YEAR)},
    {"rule-cache", "SIZE", "256M", "for stored quadrature tables", BYTES(rule_cache, 1, 0x1p40)},
    {"max-upload", "SIZE", "512M", "the largest geometry file", BYTES(max_upload, 1, 0x1p40)},
    {"max-request", "SIZE", "8M", "the largest JSON body", BYTES(max_request, 1, 0x1p30)},
    {"max-nesting", "N", "64", "levels of JSON in a request", COUNT(max_nesting, 8, 2048)},
    {"max-cases", "N", "10000", "cases in one study", COUNT(max_cases, 1, STUDY_MOST_CASES)},
    {"max-connections", "N", "2000", "open connections in all", COUNT(max_connections, 1, 100000)},
    {"max-peer-connections", "N", "1000", "open connections from one address",
     COUNT(max_peer_connections, 1, 100000)},
    {"send-time", "TIME", "60s", "for a request to arrive, and for a connection to stay idle",
     SECONDS(send_time, 1, YEAR)},
    {"min-rate", "SIZE", "8K", "each SIZE of a body adds a second to send-time",
     BYTES(min_rate, 1, 0x1p40)},
    {"max-uploads", "N", "64", "uploads and previews in progress", COUNT(max_uploads, 1, 10000)},
    {"max-clerks", "N", "32", "requests being checked, and large replies being written",
     COUNT(max_clerks, 1, 48)},
    {"read-time", "TIME", "120s", "for one upload, preview, check or large reply",
     SECONDS(read_time, 0.001, YEAR)},
    {"read-memory", "SIZE", "4G", "for the process that does so",
     BYTES(read_memory, 0x1p24, 0x1p50)},
    {"max-wait", "TIME", "7d", "the longest ?wait=", SECONDS(max_wait, 0, YEAR)},
    {0},
};
