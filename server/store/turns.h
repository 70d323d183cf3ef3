/* Private to the store: the order of the queue.
 *
 * Each user has a line of computations, ordered by (turn, id), and the user who was served longest
 * ago is next. Single jobs have turn 0. A study's cases count up from the turn of the line's first
 * case, so that one user's studies alternate. */
#ifndef SERVER_STORE_TURNS_H
#define SERVER_STORE_TURNS_H

#include "store/database/store.h"

enum { TURN_OF_SINGLE_JOB = 0 };

int64_t turn_of_first_case(store *db, const char *owner);
/* The computation to start next, or 0. */
int64_t turn_next(store *db);
/* Sends the computation's user to the back. */
void turn_take(store *db, int64_t computation);
/* Moves a queued computation to this place in the owner's line, if it starts sooner there. */
void turn_advance(store *db, int64_t computation, const char *owner, int64_t turn);
/* 1 for the next to start. */
int64_t turn_position(store *db, int64_t computation);

#endif
