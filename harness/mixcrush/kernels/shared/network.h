/* A sorting network: 60 exchanges that sort any 16 values (M. W. Green's). */
#ifndef MIXCRUSH_NETWORK_H
#define MIXCRUSH_NETWORK_H

enum { NETWORK_SIZE = 16, NETWORK_EXCHANGES = 60 };

/* The first 32 exchanges are the edges of a cube, taken one half at a time so that few values are
 * in use at once. */
static const unsigned char NETWORK[NETWORK_EXCHANGES][2] = {
    {0, 1}, {2, 3}, {0, 2}, {1, 3}, {4, 5}, {6, 7}, {4, 6}, {5, 7},
    {0, 4}, {1, 5}, {2, 6}, {3, 7}, {8, 9}, {10, 11}, {8, 10}, {9, 11},
    {12, 13}, {14, 15}, {12, 14}, {13, 15}, {8, 12}, {9, 13}, {10, 14}, {11, 15},
    {0, 8}, {7, 15}, {1, 9}, {2, 10}, {3, 11}, {4, 12}, {5, 13}, {6, 14},
    {5, 10}, {6, 9}, {3, 12}, {13, 14}, {7, 11}, {1, 2}, {4, 8}, {1, 4},
    {7, 13}, {2, 8}, {11, 14}, {2, 4}, {5, 6}, {9, 10}, {11, 13}, {3, 8},
    {7, 12}, {6, 8}, {10, 12}, {3, 5}, {7, 9}, {3, 4}, {5, 6}, {7, 8},
    {9, 10}, {11, 12}, {6, 7}, {8, 9},
};

/* Sorts each lane of NETWORK_SIZE vectors, given their lane-wise minimum and maximum. */
#define SORT_ROWS(rows, minimum, maximum)                                           \
    _Pragma("GCC unroll 60") for (int step = 0; step < NETWORK_EXCHANGES; step++) { \
        const int low = NETWORK[step][0], high = NETWORK[step][1];                  \
        const __typeof__(*rows) least = minimum(rows[low], rows[high]);             \
        rows[high] = maximum(rows[low], rows[high]);                                \
        rows[low] = least;                                                          \
    }

#endif
