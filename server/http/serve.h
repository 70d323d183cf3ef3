/* `hybem serve`: the daemon. */
#ifndef SERVER_HTTP_SERVE_H
#define SERVER_HTTP_SERVE_H

/* argv[0] is "serve". Returns the exit status: 0 after a signal, 2 for bad flags, else 1. */
int serve_main(int argc, char **argv);

#endif
