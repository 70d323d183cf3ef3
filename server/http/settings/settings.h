/* The settings of `hybem serve`. table.c holds their names, defaults and help.
 * A flag overrides the environment, and that the config file. */
#ifndef SERVER_HTTP_SETTINGS_SETTINGS_H
#define SERVER_HTTP_SETTINGS_SETTINGS_H

#include <netinet/in.h>
#include <stdio.h>

#include "queue/slurm/slurm.h"

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} socket_address;

typedef struct {
    socket_address listen;
    bool loopback;
    const char *public_hosts; /* with commas, or NULL */
    const char *data;
    const char *web; /* NULL: the page that is compiled in */
    int workers;     /* 0: one for each core */
    const executor *executor;
    slurm_settings slurm;

    double memory, job_memory, max_disk, rule_cache; /* bytes */
    double job_time, keep_time;                      /* seconds */
    int max_queued;

    double max_upload, max_request, min_rate, read_memory; /* bytes, and bytes a second */
    double send_time, read_time, max_wait;                 /* seconds */
    int max_nesting, max_cases, max_connections, max_peer_connections, max_uploads, max_clerks;

    const char *config;
    char *config_text; /* owned; values point into it */
    bool help;
} settings;

/* Borrows argv. Needs settings_free even after a failure. */
bool settings_parse(int argc, char **argv, settings *out, failure *why);
void settings_free(settings *flags);
void settings_print_help(FILE *out);

#endif
