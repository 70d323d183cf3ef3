/* Private to the store: what lies in meshes/ and results/ that the database does not name. */
#ifndef SERVER_STORE_UPKEEP_ORPHANS_H
#define SERVER_STORE_UPKEEP_ORPHANS_H

#include "store/database/store.h"

/* For both, `trusted` says that hybem.id vouches for the database. */

/* Whether there are more than a crash can leave, so that the database cannot be the folder's. */
bool orphans_show_mismatch(store *db, bool trusted);
/* Removes the files of results that a trusted database has dropped, and sets all others aside. */
void orphans_remove(store *db, bool trusted);
/* Moves subfolder/name into `unclaimed`, a new folder in unclaimed/ that is made while that is "".
 */
void orphans_set_aside(store *db, const char *subfolder, const char *name,
                       char unclaimed[PATH_MAX]);

#endif
