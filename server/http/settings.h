/* The flags of `hybem serve`. One table in settings.c holds their names, defaults and help. */
#ifndef SERVER_HTTP_SETTINGS_H
#define SERVER_HTTP_SETTINGS_H

#include <netinet/in.h>
#include <stdio.h>

#include "queue/executor.h"

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} socket_address;

typedef struct {
    socket_address listen;
    const char *data;
    const char *web; /* NULL: the page that is compiled in */
    int workers;     /* 0: one for each core */
    const executor *executor;
    bool help;
} settings;

/* Borrows argv. */
bool settings_parse(int argc, char **argv, settings *out, problem *why);
void settings_print_help(FILE *out);

#endif
