"""Runs or resumes the study, and renders reports/index.html from whatever is stored.

python reports/study.py [PART...]

A run is a folder while it runs, and a zip of the same name once it has stopped.
"""

import argparse
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import mixcrush
from mixcrush.checks import planned
from mixcrush.files import write_atomically
from mixcrush.generators.builtin.table import GROUPS
from mixcrush.generators.specs import parse_generators
from mixcrush.runs.planning.draft import with_fingerprints
from mixcrush.runs.planning.options import Options, with_defaults
from mixcrush.runs.storage.archive import packed
from mixcrush.runs.storage.folder import PLAN, RunFolder
from mixcrush.sweep.levels import DOUBLE_BITS
from mixcrush.theory.rows import ROWS

HERE = Path(__file__).parent
#: Fixed before any of the study was run.
SEED = 1
#: The comparison and Table 3 first, so that a study cut short has the most used generators.
GENERATORS = ["mt19937", *(row.name for table in (3, 1, 2) for row in ROWS if row.table == table)]
VARIANTS = [("mixmax256:skip=2", "high"), ("mixmax17", "low-reversed")]
SUBJECTS = [*((spec, "high") for spec in GENERATORS), *VARIANTS]
#: Today's generators, and the MIXMAX that frontier.py found. BigCrush shares one stream on these.
RIVALS = ["numpy:PCG64DXSM", "numpy:Philox", "xoshiro256**", "xorshift128+", "mixmax15"]
#: So it does on the MIXMAX that doubles.py chose, and on those that physicists use.
SKIPPING = "mixmax17:skip=1"
PHYSICS = [SKIPPING, "ranluxpp", "ranmar", "ranecu", "ranlxd2", "ranmar48"]
GEANT4_VIEWS = ["high", "low", "high-reversed", "low-reversed"]
OTHERS = ["geant4", "mixmax256:skip=2", "numpy:PCG64", "numpy:SFC64", *GROUPS["classics"]]
SWEPT = list(dict.fromkeys([*PHYSICS, *GENERATORS, *RIVALS, *OTHERS]))
SWEEP_BYTES = 2**32
#: reports/README.md gives the rule that chose them.
THRESHOLD_GENERATORS = [
    *(
        f"mixmax:N={n},s={s}"
        for n, s in [(8, 5), (14, 1), (26, 1), (49, 3), (91, 63), (167, -90), (310, -27)]
    ),
    *(
        f"mixmax:N=8,s={s},m=2^{k}+1"
        for s, k in [(-6, 0), (4, 2), (-2, 4), (8, 8), (-6, 14), (0, 26), (0, 48)]
    ),
]

#: Those of them that pass Crush with the least entropy: 33.3, 58.2 and 60.3.
NEAR_THRESHOLD = ["mixmax:N=8,s=8,m=257", "mixmax:N=8,s=-6,m=16385", "mixmax:N=91,s=63"]

#: A run's name under reports/, and its arguments.
Runs = Iterator[tuple[str, dict[str, Any]]]


def name_of(spec: str, view: str) -> str:
    plain = spec.translate(
        str.maketrans({":": "-", ",": "-", "=": "", "^": "e", "+": "p", "*": "s"})
    )
    return plain + f"-{view}" * (view != "high")


def small() -> Runs:
    yield "small", {"generators": GENERATORS}


def lattice() -> Runs:
    for view in dict.fromkeys(view for _, view in SUBJECTS):
        specs = [spec for spec, its_view in SUBJECTS if its_view == view]
        yield f"lattice/{view}", {"generators": specs, "view": view, "battery": "lattice"}


def big() -> Runs:
    for spec, view in SUBJECTS:
        yield f"big/{name_of(spec, view)}", {"generators": spec, "view": view, "battery": "big"}


def shared() -> Runs:
    arguments = {"battery": "big", "streams": "shared"}
    for spec in (*RIVALS, *PHYSICS, "geant4", *NEAR_THRESHOLD):
        views = {"view": GEANT4_VIEWS} if spec == "geant4" else {}
        yield f"big/{name_of(spec, 'high')}", {"generators": spec, **arguments, **views}
    # With its top 32 bits, these cover all the bits of its doubles.
    yield f"big/{name_of(SKIPPING, 'low')}", {"generators": SKIPPING, **arguments, "view": "low"}


def sweep() -> Runs:
    """An output of up to 53 bits goes into a double whole, and so needs one view."""
    for generator in parse_generators([*SWEPT, *THRESHOLD_GENERATORS]):
        views = ["high", "double"] if generator.width > DOUBLE_BITS else ["high"]
        spec = generator.spec or ""
        arguments = {"generators": spec, "battery": "sweep", "size": SWEEP_BYTES, "view": views}
        yield f"sweep/{name_of(spec, 'high')}", arguments


def confirm() -> Runs:
    """Each failure on BigCrush, on TestU01's own engine."""
    for name, arguments in (*big(), *shared()):
        run = stored(name)
        if run and run.is_complete and (failed := run.summary().failed_tests[0]):
            yield f"confirm/{Path(name).name}", arguments | {"tests": failed, "engine": "testu01"}


def threshold() -> Runs:
    yield "threshold", {"generators": THRESHOLD_GENERATORS, "battery": "crush"}


def stock() -> Runs:
    yield "stock/mixmax8", {"generators": "mixmax8", "battery": "big", "engine": "testu01"}


PARTS: dict[str, Callable[[], Runs]] = {
    part.__name__: part for part in (small, lattice, big, shared, confirm, threshold, sweep, stock)
}


def zip_of(name: str) -> Path:
    return HERE / f"{name}.zip"


def stored(name: str) -> mixcrush.Run | None:
    return mixcrush.load(zip_of(name)) if zip_of(name).exists() else None


def store(name: str) -> None:
    """As a zip of a plain zip, which compresses the files together, to a quarter of the size."""
    folder = HERE / name
    if not (folder / PLAN).exists():
        return
    files = {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*.json")}
    write_atomically(zip_of(name), packed({"run.zip": packed(files, zipfile.ZIP_STORED)}))
    if mixcrush.load(zip_of(name)).results != mixcrush.load(folder).results:
        raise SystemExit(f"{zip_of(name)} does not read as {folder} does, which was kept")
    shutil.rmtree(folder)


def lay_out() -> None:
    """Gives every run its plan at once, so that the page can say what has not run."""
    for part in PARTS.values():
        for name, arguments in part():
            if not zip_of(name).exists() and not (HERE / name / PLAN).exists():
                generators = arguments.pop("generators")
                draft = planned(generators, with_defaults(Options(seed=SEED, **arguments)))
                with RunFolder(HERE / name).claimed(with_fingerprints(draft, None).plan):
                    pass
                store(name)


def finish(name: str, arguments: dict[str, Any], jobs: int | None) -> int:
    """The run's exit status."""
    folder, run = HERE / name, stored(name)
    if run and not folder.exists():
        if run.exit_status == 0:
            return 0
        mixcrush.merge(run, folder)
    status = mixcrush.run(**arguments, seed=SEED, out=folder, jobs=jobs, progress=True).exit_status
    store(name)
    return status


def time_generators() -> None:
    """Side by side, so that the page can compare them."""
    if not (file := HERE / "speeds.json").exists():
        command = [sys.executable, "-m", "mixcrush", "bench", "--json", "--seconds=0.3", *SWEPT]
        file.write_text(
            subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        )


def search() -> None:
    for name in ("frontier", "doubles"):
        if not (HERE / f"{name}.json").exists():
            subprocess.run([sys.executable, HERE / f"{name}.py"], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default all")
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    lay_out()
    status = 0
    for part in given.parts or PARTS:
        for name, arguments in PARTS[part]():
            status = max(status, finish(name, arguments, given.jobs))
    time_generators()
    search()
    print(mixcrush.write_report(HERE, HERE / "index.html"))
    return status


if __name__ == "__main__":
    raise SystemExit(main())
