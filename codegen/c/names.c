// Keeps names and text from becoming code.
#include "codegen/c/names.h"

#include "synth/base/memory.h"
#include "synth/base/text.h"

#include <string.h>

#define LOWER "abcdefghijklmnopqrstuvwxyz"
#define LETTERS LOWER "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define WORD LETTERS "0123456789_"

// Each between spaces: the keywords up to C23, macros of compilers and of the headers that a node includes,
// and the names that templates/project/support/commands.h gives to commands.
static const char reserved_words[] =
    " alignas alignof asm auto bool break case char const constexpr continue default do double else enum "
    "extern"
    " false float for goto if inline int long nullptr register restrict return short signed sizeof static"
    " static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile"
    " while NULL NDEBUG offsetof unreachable linux unix i386 mips sparc powerpc PPC vector pixel int32_t "
    "int64_t"
    " view moves enabled has_move offer divide modulo minimum maximum PROCESS ";

static bool is_reserved(const char *name) {
    char *padded = string_format(" %s ", name);
    bool is_listed = strstr(reserved_words, padded) != NULL;
    free(padded);
    bool may_be_macro = !strpbrk(name, LOWER) && strchr(name, '_') && name[strlen(name) - 1] != '_';
    return is_listed || may_be_macro;
}

static void add_word(Text *out, const char *text, size_t limit) {
    for (; *text && out->length < limit; text++)
        text_add_bytes(out, strchr(WORD, *text) ? text : "_", 1);
}

static const char *keep(Text *text, Arena *arena) {
    const char *kept = arena_format(arena, "%s", text_string(text));
    text_release(text);
    return kept;
}

const char *c_identifier(const char *wish, Interner *taken, Arena *arena) {
    Text name = {0};
    text_add(&name, *wish && strchr(LETTERS, *wish) ? "" : "v");
    add_word(&name, wish, SIZE_MAX);
    while (is_reserved(name.bytes) || interner_find(taken, name.bytes, name.length) != SIZE_MAX)
        text_add(&name, "_");
    interner_add(taken, name.bytes, name.length, NULL);
    return keep(&name, arena);
}

const char *c_string(const char *text, Arena *arena) {
    Text literal = {0};
    text_add(&literal, "\"");
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < ' ' || byte > '~')
            text_format(&literal, "\\%03o", byte);
        else
            text_format(&literal, "%s%c", strchr("\"\\?", byte) ? "\\" : "", byte);
    }
    text_add(&literal, "\"");
    return keep(&literal, arena);
}

// Compilers warn of the characters that change the direction of text.
static bool turns_text(const unsigned char *bytes) {
    return bytes[0] == 0xe2 && ((bytes[1] == 0x80 && bytes[2] >= 0xaa && bytes[2] <= 0xae) ||
                                (bytes[1] == 0x81 && bytes[2] >= 0xa6 && bytes[2] <= 0xa9));
}

const char *c_comment(const char *text, Arena *arena) {
    char *comment = arena_format(arena, "%s", text);
    for (unsigned char *byte = (unsigned char *)comment; *byte; byte++)
        if (turns_text(byte))
            memset(byte, ' ', 3);
        else if (*byte < ' ' || *byte == '\\' || (byte[0] == '?' && byte[1] == '?'))
            *byte = ' ';
    return comment;
}

const char *file_stem(const char *name, Arena *arena) {
    Text stem = {0};
    add_word(&stem, name, 48);
    if (strspn(text_string(&stem), "_") == stem.length) {
        text_clear(&stem);
        text_add(&stem, "protocol");
    }
    return keep(&stem, arena);
}
