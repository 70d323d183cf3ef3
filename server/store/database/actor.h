/* The user on whose behalf something is done. */
#ifndef SERVER_STORE_DATABASE_ACTOR_H
#define SERVER_STORE_DATABASE_ACTOR_H

#include <stdbool.h>

/* The anonymous user on loopback is an admin named "". */
typedef struct {
    const char *name;
    bool admin;
} actor;

#endif
