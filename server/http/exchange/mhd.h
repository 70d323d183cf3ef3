/* libmicrohttpd, loaded when the daemon starts. It brings in nine TLS libraries, which would take a
 * third of the start-up time of every worker and every `hybem run`. */
#ifndef SERVER_HTTP_EXCHANGE_MHD_H
#define SERVER_HTTP_EXCHANGE_MHD_H

#include <microhttpd.h>

#define MHD_FUNCTIONS(X)                                                                           \
    X(add_response_header);                                                                        \
    X(create_post_processor);                                                                      \
    X(create_response_from_buffer);                                                                \
    X(create_response_from_buffer_with_free_callback);                                             \
    X(create_response_from_callback);                                                              \
    X(destroy_post_processor);                                                                     \
    X(destroy_response);                                                                           \
    X(get_connection_info);                                                                        \
    X(get_connection_values_n);                                                                    \
    X(get_daemon_info);                                                                            \
    X(get_timeout);                                                                                \
    X(get_version);                                                                                \
    X(lookup_connection_value);                                                                    \
    X(post_process);                                                                               \
    X(queue_response);                                                                             \
    X(resume_connection);                                                                          \
    X(run);                                                                                        \
    X(start_daemon);                                                                               \
    X(stop_daemon);                                                                                \
    X(suspend_connection)

#define MHD_MEMBER(name) __typeof__ (&MHD_##name)(name)
typedef struct {
    MHD_FUNCTIONS(MHD_MEMBER);
} mhd_library;

extern mhd_library mhd;

/* NULL, or why it failed. */
const char *mhd_load(void);

#endif
