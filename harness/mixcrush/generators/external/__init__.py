"""Users' own generators: Python objects, shared libraries, commands, files and pipes."""
