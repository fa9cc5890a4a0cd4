// For libFuzzer. From the top of the repository:
//
//   clang -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -D_GNU_SOURCE -I. -o fuzz_spec
//       tests/synth/lang/{fuzz_spec,attempt}.c synth/{base,model,lang}/*.c -lcgraph -ljansson -lm
//   mkdir corpus && ./fuzz_spec -max_len=2000 corpus examples
#include "tests/synth/lang/attempt.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    attempt_anything((const char *)bytes, length);
    return 0;
}
