/* The job folder: all that the daemon and a worker share. Workers never open the database.
 *
 *   hybem worker FOLDER [--threads N] [--memory BYTES]
 *
 * The daemon writes the inputs before it starts the worker. The worker writes every output under
 * another name and renames it into place, the outcome last, so a folder with an outcome is whole.
 */
#ifndef SERVER_STORE_JOB_FOLDER_H
#define SERVER_STORE_JOB_FOLDER_H

/* In: the request with its defaults. */
#define FOLDER_REQUEST "request.json"
/* In: a folder with each mesh that the request needs, named by its id. */
#define FOLDER_MESHES "meshes"
/* In, optional: the cached rule tables, in the form of rule_file.h. */
#define FOLDER_RULES "rules.bin"
/* In, optional: {seconds, bytes}, past which the worker fails; 0 is no limit. */
#define FOLDER_LIMITS "limits.json"
/* In, optional, and replaced while the worker runs: {threads}, its present share of the cores. */
#define FOLDER_SHARE "share.json"
/* Out, while running: {stage, fraction}. */
#define FOLDER_PROGRESS "progress.json"
/* Out, optional: the rule tables that the worker had to compute. */
#define FOLDER_NEW_RULES "new-rules.bin"
/* Out: a folder with the job's files, such as surface.vtu. */
#define FOLDER_FILES "files"
/* Out: {result, files: [name], rules: {cached, computed}, memory_limit} or {error: problem
 * document}. */
#define FOLDER_OUTCOME "outcome.json"

#endif
