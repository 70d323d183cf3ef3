#include "store/turns.h"

#include "store/database/sql.h"

#define LINE_OF " FROM computations WHERE state = 'queued' AND owner = "
#define PLACE_OF_C "(SELECT count(*)" LINE_OF "c.owner AND (turn, id) <= (c.turn, c.id))"

int64_t turn_of_first_case(store *db, const char *owner)
{
    return sql_run(db, "SELECT coalesce(min(turn), 1)" LINE_OF "? AND turn > 0", "s", owner);
}

int64_t turn_next(store *db)
{
    return sql_run(db,
                   "SELECT (SELECT id" LINE_OF "name ORDER BY turn, id LIMIT 1) AS head"
                   " FROM users WHERE head IS NOT NULL ORDER BY served, name LIMIT 1",
                   "");
}

void turn_take(store *db, int64_t computation)
{
    sql_run(db,
            "UPDATE users SET served = (SELECT max(served) + 1 FROM users)"
            " WHERE name = (SELECT owner FROM computations WHERE id = ?)",
            "i", computation);
}

void turn_advance(store *db, int64_t computation, const char *owner, int64_t turn)
{
    sql_run(db,
            "UPDATE computations AS c SET owner = ?2, turn = ?3 WHERE id = ?1 AND state = 'queued'"
            " AND CASE owner WHEN ?2 THEN turn > ?3"
            "  ELSE " PLACE_OF_C " > (SELECT count(*) + 1" LINE_OF "?2 AND turn <= ?3) END",
            "isi", computation, owner, turn);
}

/* Let p be its place in its owner's line. Before it, each other user starts up to p computations,
 * or up to p - 1 if that user's turn comes after the owner's. */
int64_t turn_position(store *db, int64_t computation)
{
    return sql_run(db,
                   "WITH own AS MATERIALIZED (SELECT name, served, " PLACE_OF_C " AS place"
                   "  FROM computations c JOIN users ON name = c.owner WHERE c.id = ?)"
                   " SELECT sum(CASE u.name WHEN own.name THEN place ELSE"
                   "  min(place - ((u.served, u.name) > (own.served, own.name)),"
                   "      (SELECT count(*)" LINE_OF "u.name)) END) FROM own, users u",
                   "i", computation);
}
