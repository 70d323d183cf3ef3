#include "http/exchange/peers.h"

#include <math.h>
#include <stdlib.h>

#include "base/stopwatch.h"

typedef struct peer {
    int socket;
    double deadline;
    LIST_ENTRY(peer) link;
} peer;

static double full_time(const service *self)
{
    return stopwatch_seconds() + self->settings->send_time;
}

static peer *peer_create(service *self, struct MHD_Connection *connection)
{
    const int socket =
        mhd.get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    peer *client = malloc(sizeof *client);
    if (!client) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    *client = (peer){.socket = socket, .deadline = full_time(self)};
    LIST_INSERT_HEAD(&self->peers, client, link);
    self->connections++;
    return client;
}

void peers_notify(void *user, struct MHD_Connection *connection, void **state,
                  enum MHD_ConnectionNotificationCode event)
{
    service *self = user;
    peer *client = *state;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = peer_create(self, connection);
    } else if (client) {
        LIST_REMOVE(client, link);
        free(client);
        *state = NULL;
        self->connections--;
        /* At its limit, libmicrohttpd accepts again only in its next run. */
        self->woken = true;
    }
}

static peer *peer_of(const exchange *ex)
{
    return mhd.get_connection_info(ex->connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
        ->socket_context;
}

static void set_deadline(const exchange *ex, double deadline)
{
    peer *client = peer_of(ex);
    if (client)
        client->deadline = deadline;
}

void peer_expect(const exchange *ex)
{
    set_deadline(ex, full_time(ex->service));
}

void peer_credit(const exchange *ex, size_t bytes)
{
    peer *client = peer_of(ex);
    if (client)
        client->deadline = fmin(client->deadline + (double)bytes / ex->service->settings->min_rate,
                                full_time(ex->service));
}

void peer_rest(const exchange *ex)
{
    set_deadline(ex, INFINITY);
}

void peers_expire(service *self)
{
    const double now = stopwatch_seconds();
    if (now < self->next_sweep)
        return;
    self->next_sweep = now + 1;
    for (peer *client = LIST_FIRST(&self->peers); client; client = LIST_NEXT(client, link))
        if (client->deadline < now) {
            shutdown(client->socket, SHUT_RDWR);
            client->deadline = INFINITY;
        }
}
