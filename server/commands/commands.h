/* The subcommands of the service. Each takes its own name as argv[0] and gives the exit status. */
#ifndef SERVER_COMMANDS_COMMANDS_H
#define SERVER_COMMANDS_COMMANDS_H

enum { EXIT_USAGE = 2 };

int serve_main(int argc, char **argv);
int worker_main(int argc, char **argv);
int launch_main(int argc, char **argv);
int token_main(int argc, char **argv);
int backup_main(int argc, char **argv);
int health_main(int argc, char **argv);

#endif
