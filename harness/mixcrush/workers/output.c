#include <stdio.h>

#include "export.h"

/* Writes out what C code, such as TestU01, has printed and stdio still holds. */
EXPORT void flush_output(void) {
    fflush(stdout);
    fflush(stderr);
}
