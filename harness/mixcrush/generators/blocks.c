/* A source that Python supplies with blocks, so that no Python runs per number. */
#include <stdlib.h>
#include <string.h>

#include "generators/source.h"

typedef struct {
    source outputs;
    const char *next;
    size_t left;
    void (*ask)(void); /* calls blocks_supply, unless the source has ended */
} block_source;

static size_t fill(void *state, void *outputs, size_t count) {
    block_source *self = state;
    size_t size = self->outputs.width <= 32 ? sizeof(uint32_t) : sizeof(uint64_t), done = 0;
    while (done < count) {
        if (!self->left) self->ask();
        if (!self->left) break;
        size_t step = count - done < self->left ? count - done : self->left;
        memcpy((char *)outputs + done * size, self->next, step * size);
        self->next += step * size;
        self->left -= step;
        done += step;
    }
    return done;
}

EXPORT source *blocks_create(int width, void (*ask)(void)) {
    block_source *self = malloc(sizeof *self);
    if (!self) return NULL;
    *self = (block_source){.outputs = {.state = self, .fill = fill, .width = width}, .ask = ask};
    return &self->outputs;
}

EXPORT void blocks_destroy(source *outputs) { free(outputs->state); }

/* The block must stay in place until the next one is asked for. */
EXPORT void blocks_supply(source *outputs, const void *block, size_t count) {
    block_source *self = outputs->state;
    self->next = block;
    self->left = count;
}

EXPORT size_t blocks_left(const source *outputs) {
    return ((const block_source *)outputs->state)->left;
}
