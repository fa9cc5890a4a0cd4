// Guesses an encoding, and normalizes line ends and spaces.
#include "synth/base/decode.h"

#include <stdbool.h>

enum { REPLACEMENT = 0xFFFD, BYTE_ORDER_MARK = 0xFEFF, LAST_CHARACTER = 0x10FFFF, DOS_END_OF_FILE = 0x1A };

typedef struct {
    size_t width; // bytes in a code unit
    bool is_big_endian;
} Encoding;

static bool is_character(uint32_t value) {
    return value <= LAST_CHARACTER && (value < 0xD800 || value > 0xDFFF);
}

size_t decode_character(const char *bytes, size_t length, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t value = length ? (unsigned char)bytes[0] : 0xFF;
    size_t count = value < 0x80 ? 1 : value < 0xC0 ? 0 : value < 0xE0 ? 2 : value < 0xF0 ? 3 : 4;
    if (count == 0 || count > length || value >= 0xF8)
        return 0;
    if (count > 1)
        value &= 0x7FU >> count;
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    *character = value;
    return value >= least[count] && is_character(value) ? count : 0;
}

static uint32_t unit_at(Encoding encoding, const char *bytes) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (unsigned char)bytes[encoding.is_big_endian ? i : encoding.width - 1 - i];
    return unit;
}

// Without a mark, a wide encoding shows in its ASCII characters: our files are full of them.
static bool looks_like(Encoding encoding, const char *bytes, size_t length) {
    size_t units = length / encoding.width, ascii = 0;
    if (units > 0 && unit_at(encoding, bytes) == BYTE_ORDER_MARK)
        return true;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(encoding, bytes + i * encoding.width);
        ascii += unit > 0 && unit < 0x80;
    }
    return ascii > 1 && ascii > units / 4;
}

static Encoding guess_encoding(const char *bytes, size_t length) {
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (looks_like(wide[i], bytes, length))
            return wide[i];
    return (Encoding){1, false};
}

static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t specials[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                          0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                          0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                          0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? specials[byte - 0x80] : byte;
}

// Returns how many bytes it took, at least one.
static size_t read_character(Encoding encoding, const char *bytes, size_t length, uint32_t *character) {
    if (encoding.width == 1) {
        size_t count = decode_character(bytes, length, character);
        if (count == 0)
            *character = from_windows_1252((unsigned char)bytes[0]);
        return count ? count : 1;
    }
    *character = REPLACEMENT;
    if (length < encoding.width)
        return length;
    uint32_t unit = unit_at(encoding, bytes);
    if (encoding.width == 2 && length >= 4 && unit >> 10 == 0x36 &&
        unit_at(encoding, bytes + 2) >> 10 == 0x37) {
        *character = 0x10000 + ((unit & 0x3FF) << 10 | (unit_at(encoding, bytes + 2) & 0x3FF));
        return 4;
    }
    if (is_character(unit))
        *character = unit;
    return encoding.width;
}

static bool is_odd_space(uint32_t c) {
    return c == '\v' || c == '\f' || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) ||
           c == 0x2028 || c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

static bool has_no_width(uint32_t c) {
    return c == 0xAD || (c >= 0x200B && c <= 0x200F) || (c >= 0x202A && c <= 0x202E) ||
           (c >= 0x2060 && c <= 0x2069) || c == BYTE_ORDER_MARK;
}

static void add_character(Text *out, uint32_t character) {
    size_t count = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    unsigned char bytes[4];
    for (size_t i = count - 1; i > 0; i--, character >>= 6)
        bytes[i] = 0x80 | (character & 0x3F);
    bytes[0] = (unsigned char)(count == 1 ? character : 0xFF00U >> count | character);
    text_add_bytes(out, (const char *)bytes, count);
}

void decode_text(const char *bytes, size_t length, Text *out) {
    Encoding encoding = guess_encoding(bytes, length);
    text_add(out, "");
    uint32_t previous = 0;
    for (size_t at = 0; at < length;) {
        uint32_t c;
        at += read_character(encoding, bytes + at, length - at, &c);
        bool is_dropped =
            has_no_width(c) || (c == '\n' && previous == '\r') || (c == DOS_END_OF_FILE && at == length);
        if (!is_dropped)
            add_character(out, c == '\r' ? '\n' : c == 0 ? REPLACEMENT : is_odd_space(c) ? ' ' : c);
        previous = c;
    }
}
