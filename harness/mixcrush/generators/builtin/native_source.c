#include <stdlib.h>

#include "generators/source.h"

EXPORT void source_free(source *allocated) { free(allocated); }
