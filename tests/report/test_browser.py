"""The page in a real Chromium."""

import base64
import csv
import io
import itertools

import pytest

import mixcrush
from mixcrush.report.exports import csv_text
from mixcrush.report.page import gather_runs
from tests.report.synthetic import ABSENT, made_up_run, made_up_sweep, page_of
from tests.support import REPORTS, TINY, wait_until

HOSTILE = ["</script><script>window.ran=1</script>", '"><img src=x onerror="window.ran=1">']
HOSTILE += ["=1+1", "$\\frac{$ {{7*7}} &amp; 乱数", "w" * 300]
NAMES = "#comparison .sortable tbody th"
# Only a table's own scrolling frame may hold anything wider than the window.
OVERFLOWING = """
    document.querySelectorAll("details").forEach(each => each.open = true);
    const limit = document.documentElement.clientWidth;
    const boxes = [...document.querySelectorAll("body *:not(svg *, .scroll *)")]
        .filter(each => each.getBoundingClientRect().right > limit + 0.5);
    const labels = [...document.querySelectorAll("svg text")].filter(each => {
        const [inner, outer] = [each, each.closest("svg")].map(e => e.getBoundingClientRect());
        return inner.left < outer.left - 2 || inner.right > outer.right + 2;
    });
    const frames = [...document.querySelectorAll(".scroll")]
        .filter(each => arguments[0] && each.scrollWidth > each.clientWidth);
    const page = document.documentElement.scrollWidth > limit ? [document.body] : [];
    return [...boxes, ...labels, ...frames, ...page].map(each => each.outerHTML.slice(0, 150));
"""


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    specs = ["mt19937", "randu", "numpy:PCG64", "numpy:SFC64", "numpy:Philox"]
    outcomes = {(HOSTILE[0], 1): [HOSTILE[1] + "x" * 400], (HOSTILE[1], 2): [0.0]}
    outcomes[HOSTILE[4], 3] = [ABSENT]
    made_up_run(folder / "<b>", specs, outcomes, rename=dict(zip(specs, HOSTILE, strict=True)))
    return mixcrush.write_report(folder)


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    """A real one, with several causes."""
    folder = tmp_path_factory.mktemp("check")
    mixcrush.check("lcg69069", size=2**16, keep_going=True, out=folder, jobs=1, report=True)
    return folder / "report.html"


@pytest.fixture(scope="module")
def choice(tmp_path_factory):
    outcomes = {"mixmax256": {1414: 0}, "mt19937": {1512: 0}, "kiss99": {1391: 0}, "pcg32": {}}
    outcomes |= {"mixmax17": {}, "mixmax:N=8,s=-6,m=2^14+1,skip=3": {}, "ranlux48": {1601: ABSENT}}
    runs = [made_up_sweep(name, 16, each) for name, each in outcomes.items()]
    speeds = {run.plan.subjects[0].generator: 0.3 * 2.5**k for k, run in enumerate(runs)}
    return page_of(tmp_path_factory.mktemp("choice"), runs, speeds)


@pytest.mark.parametrize("page", ["study", "check", "choice"])
def test_it_loads_alone_and_without_errors(browser, request, page):
    browser.show(study := request.getfixturevalue(page))
    assert [url for url in browser.requests() if not url.startswith("data:")] == [study.as_uri()]
    assert browser.get_log("browser") == []
    assert study.stat().st_size < 5e6
    ids, targets = browser.execute_script(
        """return [[...document.querySelectorAll("[id]")].map(each => each.id),
            [...document.querySelectorAll("a[href]")].map(each => each.getAttribute("href"))]"""
    )
    assert len(ids) == len(set(ids))
    assert set(targets) <= {f"#{name}" for name in ids}


@pytest.mark.parametrize("width", [390, 1440])
@pytest.mark.parametrize("page", ["study", "hostile", "check", "choice"])
def test_nothing_overflows(browser, request, page, width):
    browser.show(request.getfixturevalue(page), width)
    assert browser.execute_script(OVERFLOWING, width == 1440) == []


def test_chart_text_is_readable_on_a_phone(browser, study):
    browser.look_at(study, 390)
    sizes = browser.execute_script(
        """return [...document.querySelectorAll("svg text")].filter(each => each.checkVisibility())
            .map(each =>
            parseFloat(getComputedStyle(each).fontSize) * each.closest("svg").getScreenCTM().a)"""
    )
    assert len(sizes) > 100 and min(sizes) >= 10


def test_verdicts_need_no_colour(browser, study):
    browser.look_at(study)
    signs = browser.execute_script(
        """return [...document.querySelectorAll(".legend .cell")].slice(0, 6)
            .map(each => getComputedStyle(each, "::before").content)"""
    )
    assert len(set(signs)) == len(signs) == 6


def test_the_headings_of_a_long_table_stay_above_its_rows(browser, study):
    browser.show(study)
    covered = browser.execute_script(
        """const table = document.querySelector("#comparison .sortable");
        scrollTo({top: table.getBoundingClientRect().top + scrollY + 600, behavior: "instant"});
        return [...table.querySelectorAll("thead th")].filter(each => {
            const box = each.getBoundingClientRect();
            return !each.contains(document.elementFromPoint(box.left + 9, box.bottom - 9));
        }).map(each => each.textContent)"""
    )
    assert covered == []


@pytest.mark.parametrize(("width", "height"), [(390, 660), (1440, 700)])
def test_a_checks_verdict_diagnosis_and_chart_are_on_the_first_screen(
    browser, check, width, height
):
    browser.show(check, width)
    assert browser.texts("h1") == ["fail lcg69069 failed at 213\N{NO-BREAK SPACE}bytes"]
    for selector in ("h1", ".causes b", "#r1g1-evidence svg"):
        box = browser.one(selector).rect
        assert box["height"] and box["y"] + box["height"] <= height, selector


def test_a_checks_cause_and_grid_lead_to_their_p_values(browser, check):
    for selector in (".causes a", ".levels .fail"):
        browser.show(check)
        browser.one(selector).click()
        assert "fail" in browser.texts(":target .badge")


@pytest.mark.parametrize("width", [390, 1440])
def test_the_opening_chart_names_generators_without_overlap(browser, choice, width):
    browser.show(choice, width)
    boxes = browser.execute_script(
        """return [...document.querySelectorAll("#choice-chart text")]
            .filter(each => each.checkVisibility())
            .map(each => [each.textContent, each.getBoundingClientRect()])"""
    )
    assert {"mixmax17", "pcg32", "mt19937", "mixmax256"} <= {text for text, _ in boxes}
    for (text, a), (other, b) in itertools.combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        up = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert across <= 0 or up <= 3, (text, other)


def test_sorting(browser, study):
    browser.show(study)
    buttons = browser.find_elements("css selector", "#comparison thead button")
    first = {button.text: button for button in reversed(buttons)}
    first["Entropy"].click()
    ascending = browser.texts(NAMES)
    assert ascending.index("mt19937") < ascending.index("mixmax8") < ascending.index("mixmax7307")
    first["Entropy"].click()
    assert browser.texts(NAMES)[:2] == ["mixmax44851", "mixmax40045"]
    first["Generator"].click()
    by_name = browser.texts(NAMES)
    assert by_name.index("mixmax8") < by_name.index("mixmax17") < by_name.index("mixmax120")
    first["BigCrush"].click(), first["BigCrush"].click()
    worst_first = browser.texts(NAMES)
    assert worst_first.index("mt19937") < worst_first.index("mixmax256")


def test_a_cleared_suspect_does_not_lower_a_generator(browser, tmp_path):
    outcomes = {("mixmax17", 1): [5e-4, 0.5], ("randu", 1): [0.0]}
    made_up_run(tmp_path, ["randu", "mixmax17", "mt19937"], outcomes)
    browser.show(mixcrush.write_report(tmp_path))
    browser.one(".rates th:nth-child(3) button").click()
    assert browser.texts(".rates tbody th") == ["mixmax17", "mt19937", "randu"]


def big_crush(browser):
    """The selector of its section."""
    return browser.find_element("xpath", "//nav//a[.='BigCrush']").get_dom_attribute("href")


def test_filtering(browser, study):
    browser.show(study)
    everything = browser.texts(NAMES)
    browser.one("#filter input").send_keys("MAX240")
    assert (
        browser.texts(NAMES) == browser.texts(f"{big_crush(browser)} .grid .name") == ["mixmax240"]
    )
    assert f"1 of {len(everything) + 14}" in browser.one("#filtered").text
    browser.one("#filter input").clear()
    assert browser.texts(NAMES) == everything
    browser.one("#filter option[value=fail]").click()
    failed = browser.texts(f"{big_crush(browser)} .rates tbody th")
    assert "mt19937" in failed and "mixmax240" not in failed


def test_a_cell_of_the_grid_leads_to_its_p_value_and_command(browser, study):
    browser.show(study)
    assert browser.texts("#statistics .c") == []
    browser.one(f"{big_crush(browser)} .grid [data-name=mt19937] .fail").click()
    assert browser.texts(":target .c") == ["mixcrush run mt19937 --battery big --tests 80 --seed 1"]


def _download(browser, page, folder):
    browser.show(page)
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)}
    )
    browser.one("#download").click()
    file = folder / "mixcrush-results.csv"
    wait_until(lambda: file.exists() and file.stat().st_size)
    assert browser.get_log("browser") == []
    return file.read_bytes().decode()


def test_the_download_is_the_export(browser, check, tmp_path):
    assert _download(browser, check, tmp_path) == mixcrush.export(check.parent, "csv")


def test_the_studys_download_has_every_p_value_but_the_sweeps(browser, study, tmp_path):
    runs = gather_runs([REPORTS / "big", REPORTS / "lattice", REPORTS / "threshold.zip"])
    assert {*csv_text(runs).splitlines()} <= {*_download(browser, study, tmp_path).splitlines()}


def test_labels_stay_text(browser, hostile, tmp_path):
    rows = csv.DictReader(io.StringIO(_download(browser, hostile, tmp_path)))
    assert {row["generator"] for row in rows} == {*HOSTILE, "'=1+1"} - {"=1+1"}
    assert browser.texts(NAMES) == HOSTILE
    assert "=1+1" in browser.texts("#speed-chart text")
    assert browser.execute_script("return [window.ran, document.images.length]") == [None, 0]
    assert len(browser.find_elements("css selector", "script")) == 2


def test_it_prints_within_the_page(browser, study):
    browser.show(study, 703)  # A4, less its margins
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        assert browser.execute_script(OVERFLOWING, True) == []
        assert browser.texts("nav, #download") == []
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_a_real_run(browser, tmp_path):
    run = mixcrush.run("numpy:ChaCha", battery=TINY, out=tmp_path, jobs=1, report=True)
    browser.show(tmp_path / "report.html", 390)
    assert browser.texts(".answer h2") == [f"numpy:ChaCha passed {run.plan.title}."]
    shown = [float(text) for text in browser.texts("#statistics .p")]
    assert shown == pytest.approx(list(run.statistics().p_value), abs=5e-4)
    assert browser.texts("#comparison td.none") == ["not known"] * 4
    assert browser.texts("#paper, #threshold") == []
    assert base64.b64decode(browser.print_page()).startswith(b"%PDF")
