// Writes a project into a folder that may hold an earlier one, and the user's own files.
//
// The folder's manifest lists each file that was generated, with a hash of its text. A file is replaced or
// removed only while it still has that text.
#ifndef SELFSTAB_CODEGEN_C_FOLDER_H
#define SELFSTAB_CODEGEN_C_FOLDER_H

#include "codegen/c/project.h"

#define MANIFEST_FILE ".selfstab-files"

// Fails, naming them, if writing would lose files that the user made or changed.
bool project_check_folder(const Project *self, const char *folder, Error *error);
// Writes whatever differs, and removes what an earlier project had and this one has not.
bool project_write(const Project *self, const char *folder, Error *error);

#endif
