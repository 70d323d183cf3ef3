/* The commands that need no daemon. Each takes its own name as argv[0]. */
#ifndef SERVER_CLI_COMMANDS_H
#define SERVER_CLI_COMMANDS_H

int run_main(int argc, char **argv);
int worker_main(int argc, char **argv);
int backup_main(int argc, char **argv);
int prune_main(int argc, char **argv);
int verify_main(int argc, char **argv);
int check_main(int argc, char **argv);
int preview_main(int argc, char **argv);
int token_main(int argc, char **argv);

#endif
