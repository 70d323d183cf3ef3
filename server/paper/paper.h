/* `hybem paper`: the experiments of Harmel and Sauer 2023, from the requests in examples/paper/.
 *
 * Every case becomes a row: a flat object with its request and its result under dotted paths, its
 * "experiment" and its "state". The CSV files, the findings and the page all read those rows. */
#ifndef SERVER_PAPER_PAPER_H
#define SERVER_PAPER_PAPER_H

#include <jansson.h>
#include <stdbool.h>

#include "base/failure.h"

enum { PAPER_HIGHEST_LEVEL = 6 };

typedef struct {
    const char *folder;
    int max_level;
    json_t *rows;
    json_t *labels;   /* by experiment */
    json_t *pictures; /* [{row, files: {name: content}}] */
    int computed, reused, failed;
} paper;

/* Runs a study, adds its rows and writes NAME.csv. `wanted` is NULL, or names the files that the
 * page needs from each case, as in web/report/pictures.json. A failed case is a row, not a fault.
 */
bool paper_run_experiment(paper *self, const char *name, json_t *document, json_t *wanted,
                          failure *why);
/* The same for the points and weights of the rules, as "rule-tables". */
bool paper_add_rule_tables(paper *self, failure *why);
/* Writes NAME.csv, with a column for every member of any row. */
bool paper_write_table(const paper *self, const char *name, const json_t *rows, failure *why);

/* The content of a case's file: JSON as it is, CSV as text, and VTU as {points, connectivity} and
 * the arrays named in `fields`, each flat, with null for NaN. NULL if it cannot be read. */
json_t *paper_read_file(const char *folder, const char *name, const json_t *fields);

/* Gives each finding its "ours", "levels" and "verdict"; docs/paper.md has the form. */
void paper_judge(json_t *findings, const json_t *rows, int max_level);
bool paper_write_page(const paper *self, json_t *findings, failure *why);

#endif
