/* The daemon's log, on stderr: one line an event, after the time in UTC. */
#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

/* By custom "EVENT key=value ...". Backslashes and bytes that are not printable ASCII become \xNN,
 * so users' text cannot start a line or steer a terminal. A long line is cut. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

#endif
