#include "http/exchange/exchange.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>

#include "base/stopwatch.h"
#include "http/exchange/scratch.h"

enum { HANGUPS_AT_ONCE = 64, LONGEST_PREFIX = 256, SMALL_BODY = 64 << 10 };

const char *exchange_header(const exchange *ex, const char *name)
{
    return mhd.lookup_connection_value(ex->connection, MHD_HEADER_KIND, name);
}

/* Two slashes would name another host. */
static bool is_plain_path(const char *text)
{
    const size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                       "0123456789/-._~%@+");
    return text[0] == '/' && !text[length] && length <= LONGEST_PREFIX && !strstr(text, "//");
}

const char *exchange_address(const exchange *ex, char address[ADDRESS_SIZE], const char *path,
                             const char *rest)
{
    const char *prefix = exchange_header(ex, "X-Forwarded-Prefix");
    int length = prefix && is_plain_path(prefix) ? (int)strlen(prefix) : 0;
    if (length > 0 && prefix[length - 1] == '/')
        length--;
    snprintf(address, ADDRESS_SIZE, "%.*s%s%s", length, length ? prefix : "", path, rest);
    return address;
}

bool exchange_append(exchange *ex, const char *bytes, size_t size, failure *why)
{
    if (!ex->body) {
        const char *length = exchange_header(ex, "Content-Length");
        ex->body = length && strtod(length, NULL) <= SMALL_BODY ? scratch_in_memory()
                                                                : scratch_on_disk(ex->service->db);
    }
    return (ex->body && fwrite(bytes, 1, size, ex->body) == size) ||
           failure_set(why, errno == ENOSPC || errno == EDQUOT ? 507 : 500, "",
                       "The service cannot take the request (%s); try again.", strerror(errno));
}

void exchange_drop_body(exchange *ex)
{
    if (ex->body)
        fclose(ex->body);
    ex->body = NULL;
}

void exchange_destroy(exchange *ex)
{
    ex->service->replying -= ex->status != 0;
    exchange_drop_body(ex);
    if (ex->text)
        fclose(ex->text);
    json_decref(ex->report);
    free(ex);
}

bool exchange_suspend(exchange *ex, exchange_step then)
{
    if (stopwatch_seconds() >= ex->service->closing_time)
        return failure_set(&ex->refusal, 503, "", "The service is stopping; send it again later.");
    ex->step = then;
    ex->service->suspended++;
    mhd.suspend_connection(ex->connection);
    return true;
}

void exchange_resume(exchange *ex)
{
    ex->service->suspended--;
    mhd.resume_connection(ex->connection);
    ex->service->woken = true;
}

/* libmicrohttpd ignores a suspended socket, so abandoned long polls would use up its connections.
 */
static void watch_hangup(exchange *ex, int operation)
{
    if (ex->topic == TOPIC_CHILDREN)
        return;
    const union MHD_ConnectionInfo *info =
        mhd.get_connection_info(ex->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    struct epoll_event event = {.events = EPOLLRDHUP, .data.ptr = ex};
    epoll_ctl(ex->service->hangups, operation, info->connect_fd, &event);
}

bool exchange_wait(exchange *ex, int64_t topic, double seconds)
{
    const double time = stopwatch_seconds();
    if (ex->deadline == 0)
        ex->deadline = time + seconds;
    if (ex->service->stopping || time >= ex->deadline)
        return false;
    ex->topic = topic;
    LIST_INSERT_HEAD(&ex->service->waiting, ex, link);
    watch_hangup(ex, EPOLL_CTL_ADD);
    mhd.suspend_connection(ex->connection);
    return true;
}

static void resume(exchange *ex)
{
    LIST_REMOVE(ex, link);
    watch_hangup(ex, EPOLL_CTL_DEL);
    mhd.resume_connection(ex->connection);
    ex->service->woken = true;
}

/* Resumes those that wait for the topic, and those whose deadline is not after `time`. */
static void resume_some(service *self, int64_t topic, double time)
{
    exchange *next = NULL;
    for (exchange *ex = LIST_FIRST(&self->waiting); ex; ex = next) {
        next = LIST_NEXT(ex, link);
        if (ex->topic == topic || ex->deadline <= time)
            resume(ex);
    }
}

void service_wake(service *self, int64_t topic)
{
    resume_some(self, topic, -INFINITY);
}

void service_wake_all(service *self)
{
    resume_some(self, 0, INFINITY);
}

void service_wake_expired(service *self)
{
    const double time = stopwatch_seconds();
    struct epoll_event events[HANGUPS_AT_ONCE];
    const int count = epoll_wait(self->hangups, events, HANGUPS_AT_ONCE, 0);
    for (int k = 0; k < count; k++)
        ((exchange *)events[k].data.ptr)->deadline = time;
    resume_some(self, 0, self->stopping ? INFINITY : time);
}

double service_next_deadline(const service *self, double most)
{
    const double time = stopwatch_seconds();
    for (const exchange *ex = LIST_FIRST(&self->waiting); ex; ex = LIST_NEXT(ex, link))
        most = fmin(most, ex->deadline - time);
    return fmax(most, 0);
}
