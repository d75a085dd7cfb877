"""The engines that run tests, and the ways in which tests get their streams."""

from mixcrush.arguments import Choice


class Engine(Choice):
    """What runs a test."""

    #: Our kernel where there is one, and TestU01 otherwise. No result records this.
    AUTO = "auto"
    FAST = "fast"
    TESTU01 = "testu01"
    #: Recorded for the tests of the lattice battery; it can't be asked for.
    LATTICE = "lattice"


class Streams(Choice):
    """Which words of a generator each test reads."""

    #: Each attempt at each test has a stream of its own.
    INDEPENDENT = "independent"
    #: One stream runs through the tests in order.
    SEQUENTIAL = "sequential"
    #: Rabbit and Alphabit read a file from its start for each test. It can't be asked for.
    RESTARTED = "restarted"
