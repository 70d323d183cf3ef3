/* The files that are compiled into the executable. */
#ifndef SERVER_BASE_ASSETS_H
#define SERVER_BASE_ASSETS_H

typedef struct {
    const char *name;        /* its path in the source tree, such as "web/index.html" */
    const char *bytes, *end; /* *end is 0 */
} asset;

/* Sorted by name; a NULL name ends the table. */
extern const asset assets[];

/* The asset named folder + name, or NULL. */
const asset *asset_find(const char *folder, const char *name);

#endif
