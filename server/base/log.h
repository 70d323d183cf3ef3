/* The daemon's log, on stderr: one line an event, after the time in UTC. */
#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

/* "EVENT key=value ...". Backslashes, bytes that are not printable ASCII, and blanks in a value
 * become \xNN, so users' text cannot start a line, forge a field or steer a terminal. Each "key="
 * must stand in the format itself. A long line is cut. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

#endif
