"""JUnit XML: a suite for each generator, a case for each test and for each demand of the policy."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mixcrush.gating.decision import Decision
from mixcrush.gating.findings import EXCUSED, FAILURE, UNKNOWN, Finding
from mixcrush.gating.judging import evidence_text
from mixcrush.runs.trial import Trial
from mixcrush.text import printable

# JUnit's element for each kind of finding, and the attribute that counts them.
ELEMENTS = {FAILURE: "failure", UNKNOWN: "error", EXCUSED: "skipped"}
COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def _case(suite: Element, name: str, finding: Finding | None, seconds: float = 0) -> Element:
    case = SubElement(suite, "testcase", classname=suite.attrib["name"], name=printable(name))
    case.set("time", f"{seconds:.3f}")
    if finding and finding.kind in ELEMENTS:
        outcome = SubElement(case, ELEMENTS[finding.kind], message=printable(finding.text))
        outcome.text = "\n".join(map(printable, filter(None, [finding.text, finding.command])))
    return case


def _trial_case(suite: Element, trial: Trial, finding: Finding | None) -> None:
    seconds = sum(attempt.cpu_seconds or 0 for attempt in trial.attempts)
    case = _case(suite, trial.title, finding, seconds)
    if trial.attempts:
        evidence = evidence_text(trial, range(len(trial.verdicts)))
        SubElement(case, "system-out").text = printable(evidence)


def junit_text(decision: Decision) -> str:
    root = Element("testsuites", name="mixcrush")
    findings = {id(trial): finding for finding in decision.findings for trial in finding.trials}
    for run in decision.runs:
        for subject, trials in run.by_subject.items():
            name = printable(f"{run.plan.title}.{subject.label}")
            suite = SubElement(root, "testsuite", name=name)
            for trial in trials:
                _trial_case(suite, trial, findings.get(id(trial)))
    others = [finding for finding in decision.findings if not finding.trials]
    if demands := [finding for finding in others if finding.kind in ELEMENTS]:
        suite = SubElement(root, "testsuite", name="policy")
        for finding in demands:
            _case(suite, f"{finding.about}: {finding.text}", finding)
    # A note is no test that passed. The schema allows text in a suite, but not in the root.
    if remarks := [f"{f.kind}: {f.about}: {f.text}" for f in others if f.kind not in ELEMENTS]:
        SubElement(root[0], "system-out").text = "\n".join(map(printable, remarks))
    for element in (root, *root):
        for attribute, tag in COUNTS.items():
            # Jenkins's schema, junit-10.xsd, has no `skipped` on the root.
            if element is not root or attribute != "skipped":
                element.set(attribute, str(sum(1 for _ in element.iter(tag))))
        element.set("time", f"{sum(float(c.attrib['time']) for c in element.iter('testcase')):.3f}")
    indent(root)
    # As ASCII with character references, which is right in whatever encoding it is written.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root).decode()}\n'
