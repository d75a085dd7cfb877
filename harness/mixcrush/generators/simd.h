/* Builds one plain loop for each vector path, and leaves the vectors to the compiler. */
#ifndef MIXCRUSH_SIMD_H
#define MIXCRUSH_SIMD_H

/* In the order of PATHS in simd.py. */
enum path { PATH_PORTABLE, PATH_AVX2, PATH_AVX512 };

/* The path of `chosen_path` in simd.py, which is where a wrong MIXCRUSH_SIMD is refused. */
enum path chosen_path(void);

#define ALWAYS_INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__)
#define TARGET(features) __attribute__((target(features)))
#else
#define TARGET(features)
#endif

/* Makes `name_on[path]` of the ALWAYS_INLINE function `name`. */
#define FOR_EACH_PATH(name, parameters, arguments)                             \
    static void name##_portable parameters { name arguments; }                 \
    TARGET("avx2") static void name##_avx2 parameters { name arguments; }      \
    TARGET("avx512f") static void name##_avx512 parameters { name arguments; } \
    static void(*const name##_on[]) parameters = {name##_portable, name##_avx2, name##_avx512};

#endif
