// What to write in place of a word from another notation.
#ifndef SELFSTAB_LANG_ADVICE_H
#define SELFSTAB_LANG_ADVICE_H

// NULL if the word is no such habit. All of them are free for use as names.
const char *advice_on_word(const char *word);

#endif
