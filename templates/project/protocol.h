// The processes of the protocol in this folder, for your own program. Link with the CMake target
// selfstab::protocol.
//
//     SelfstabProgram *program = protocol_program_new(process);
//     SelfstabNode *node = selfstab_node_new(program, &options, &error);
//
// runtime/node/selfstab.h tells the rest.
#ifndef SELFSTAB_PROTOCOL_H
#define SELFSTAB_PROTOCOL_H

#include "runtime/node/selfstab.h"

#ifdef __cplusplus
extern "C" {
#endif

size_t protocol_process_count(void);

// The code of one process, which must outlive its node. NULL if there is no such process, or no memory.
SelfstabProgram *protocol_program_new(size_t process);
// Accepts NULL.
void protocol_program_free(SelfstabProgram *program);

#ifdef __cplusplus
}
#endif

#endif
