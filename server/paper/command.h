/* `hybem paper`: runs the experiments in turn, and writes the report. */
#ifndef SERVER_PAPER_COMMAND_H
#define SERVER_PAPER_COMMAND_H

int paper_main(int argc, char **argv);

#endif
