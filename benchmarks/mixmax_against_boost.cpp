// One stream of each row from the core, beside Boost.Random's mixmax and std::mt19937.
// mixmax_against_boost.py builds and runs it; each line of input is "name N s m b".
#include <mixmax.h>

#include <algorithm>
#include <boost/random/mixmax.hpp>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <functional>
#include <iostream>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr size_t BLOCK = 1024, BLOCKS = 2000, ROUNDS = 9;
alignas(64) uint64_t block[BLOCK];

struct Entrant {
    std::string name;
    std::function<void()> fill;
    double best_nanoseconds = 1e9;
};

double cpu_nanoseconds() {
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

template <class Engine> std::function<void()> filler(Engine engine) {
    return [engine]() mutable {
        Engine local = engine;  // the compiler then knows that the block does not overlap it
        for (uint64_t &number : block) number = local();
        engine = local;
    };
}

mixmax *start(const mixmax_parameters &parameters, mixmax_path path) {
    mixmax *generator;
    std::mt19937_64 seeder;
    std::vector<uint64_t> vector(parameters.n);
    for (uint64_t &x : vector) x = seeder() % MIXMAX_P;
    mixmax_status status = mixmax_create(&generator, &parameters, path);
    if (!status) status = mixmax_restore(generator, vector.data(), parameters.n);
    if (status) {
        std::fprintf(stderr, "%s\n", mixmax_explain(status));
        std::exit(1);
    }
    return generator;
}

}  // namespace

int main(int argc, char **argv) {
    mixmax_path path = argc > 1 ? mixmax_path(std::atoi(argv[1])) : MIXMAX_FASTEST;
    std::vector<Entrant> entrants = {{"boost::random::mixmax", filler(boost::random::mixmax(1))},
                                     {"std::mt19937", filler(std::mt19937(1))}};
    std::string name;
    for (mixmax_parameters row = {0, 0, 0, 0, 1, 0};
         std::cin >> name >> row.n >> row.s >> row.m >> row.b;)
        entrants.push_back({name, [g = start(row, path)] { mixmax_fill(g, block, BLOCK); }});

    // They take turns, so that a change in the machine's speed falls on all alike.
    for (size_t round = 0; round < ROUNDS; round++)
        for (Entrant &entrant : entrants) {
            double began = cpu_nanoseconds();
            for (size_t i = 0; i < BLOCKS; i++) {
                entrant.fill();
                asm volatile("" : : "r"(block) : "memory");
            }
            double each = (cpu_nanoseconds() - began) / (BLOCK * BLOCKS);
            entrant.best_nanoseconds = std::min(entrant.best_nanoseconds, each);
        }

    std::printf("%-22s %11s %12s\n", "generator", "ns a number", "times Boost");
    for (const Entrant &entrant : entrants)
        std::printf("%-22s %11.3f %12.1f\n", entrant.name.c_str(), entrant.best_nanoseconds,
                    entrants[0].best_nanoseconds / entrant.best_nanoseconds);
}
