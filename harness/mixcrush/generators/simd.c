#include "generators/simd.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "generators/source.h"

/* Everything that AVX2_FLAGS in ffi_build.py lets the compiler use; LZCNT came with BMI2. */
EXPORT bool cpu_has_avx2(void) {
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") &&
           __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

EXPORT bool cpu_has_avx512(void) {
#if defined(__x86_64__)
    return cpu_has_avx2() && __builtin_cpu_supports("avx512f");
#else
    return false;
#endif
}

enum path chosen_path(void) {
    const char *forced = getenv("MIXCRUSH_SIMD");
    if (!cpu_has_avx2() || (forced && !strcmp(forced, "portable"))) return PATH_PORTABLE;
    return !cpu_has_avx512() || (forced && !strcmp(forced, "avx2")) ? PATH_AVX2 : PATH_AVX512;
}
