"""Times the MIXMAX core beside Boost.Random's mixmax and std::mt19937, in one run.

It needs Boost 1.76 or later (on Debian 12, libboost1.81-dev), on the compiler's path or in
CPLUS_INCLUDE_PATH. The rivals get -O3 -march=native; the core is built for any x86-64, as it ships.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from mixcrush.generators.simd import PATHS, chosen_path
from mixcrush.theory.rows import ROWS

DRIVER = Path(__file__).resolve().with_suffix(".cpp")
CORE = DRIVER.parents[1] / "vendor" / "mixmax"


def main() -> None:
    matrices = sorted((row.matrix.N, row.name, row.matrix) for row in ROWS)
    rows = "".join(f"{name} {a.N} {a.s} {a.m} {a.b}\n" for _, name, a in matrices)
    with TemporaryDirectory() as folder:
        subprocess.run(["cc", "-O3", "-c", *CORE.glob("*.c")], cwd=folder, check=True)
        objects, program = list(Path(folder).glob("*.o")), Path(folder, "benchmark")
        flags = ["-O3", "-march=native", f"-I{CORE}"]
        if subprocess.run(["c++", *flags, DRIVER, *objects, "-o", program]).returncode:
            sys.exit(__doc__)
        print(f"the core's path: {chosen_path()}", flush=True)
        path = str(PATHS.index(chosen_path()))
        subprocess.run([program, path], input=rows, text=True, check=True)


if __name__ == "__main__":
    main()
