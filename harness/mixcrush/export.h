#ifndef MIXCRUSH_EXPORT_H
#define MIXCRUSH_EXPORT_H

/* Marks a definition that Python may call; ffi_build.py reads the prototype from it. */
#define EXPORT

#endif
