from xml.etree.ElementTree import fromstring

import mixcrush
from mixcrush.cli.verdict_files import UNFINISHED
from mixcrush.report.exports import junit_text
from tests.support import DATA

# From junit-10.xsd of Jenkins's xUnit plugin, for the elements that we write: the attributes that
# each must have, those that it may have, and its children.
OUTCOME = ("", "type message", "")
SCHEMA = {
    "testsuites": ("", "name time tests failures errors", "testsuite"),
    "testsuite": ("name tests failures errors", "time skipped", "testcase system-out"),
    "testcase": ("name", "time classname", "skipped error failure system-out"),
    **dict.fromkeys(("failure", "error", "skipped"), OUTCOME),
    "system-out": ("", "", ""),
}


def test_junit_has_only_what_jenkins_allows():
    policy = mixcrush.Policy(
        expected_failures=[
            mixcrush.ExpectedFailure(name, (8,), "why") for name in ("randu", "mt19937")
        ],
        least_entropy=1e9,
    )
    decision = mixcrush.gate_stored(DATA / "format-1", policy=policy)
    roots = [fromstring(text) for text in (junit_text(decision), UNFINISHED["--junit"])]
    elements = [element for root in roots for element in root.iter()]
    assert {element.tag for element in elements} == SCHEMA.keys()
    assert "note: mt19937: unexpected pass" in roots[0].findtext("testsuite/system-out")
    for element in elements:
        required, optional, children = (set(each.split()) for each in SCHEMA[element.tag])
        assert required <= element.attrib.keys() <= required | optional
        assert {child.tag for child in element} <= children
        assert len(element.get("time", "").partition(".")[2]) <= 3
