/* The page's files: those compiled in, or with --web those of a folder. */
#ifndef SERVER_HTTP_ROUTES_PAGE_H
#define SERVER_HTTP_ROUTES_PAGE_H

#include "http/exchange/reply.h"

typedef struct page_files page_files;

/* Borrows `folder`, which may be NULL. NULL when out of memory. */
page_files *page_create(const char *folder);
/* Accepts NULL. */
void page_destroy(page_files *page);
/* `name` starts with a slash. */
bool page_has(const page_files *page, const char *name);
/* The file named in the first segment. */
reply get_page(exchange *ex);

#endif
