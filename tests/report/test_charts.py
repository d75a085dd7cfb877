import re
from xml.etree import ElementTree

import pytest

from mixcrush.report.charts.axes import linear, logarithmic
from mixcrush.report.charts.canvas import Plot
from mixcrush.report.templating import TEMPLATES, new_environment, precompile


@pytest.mark.parametrize(
    ("axis", "ticks"),
    [
        (linear("", -1.2, 3.1), ["−1", "0", "1", "2", "3"]),
        (linear("", 0, 0.33, most=4), ["0", "0.1", "0.2", "0.3"]),
        (logarithmic("", [3]), ["2"]),
        (logarithmic("", [0.4, 9]), ["0.5", "1", "2", "5", "10"]),
        (logarithmic("", [8, 44851]), ["10", "100", "1000", "10⁴"]),
    ],
)
def test_ticks_are_round_and_on_the_axis(axis, ticks):
    assert list(axis.ticks.values()) == ticks
    assert all(0 <= axis.share(place) <= 1 for place in axis.ticks)


def test_a_point_is_drawn_at_its_ticks_and_labels_stay_text():
    plot = Plot(logarithmic("x", [1, 1000]), linear("y", 0, 4))
    plot.scatter([(100, 3)], "circle", "blue", "<b>&", tips=["</title>"])
    svg = ElementTree.fromstring(plot.svg("chart"))
    texts = {each.text: each for each in svg.iter("text")}
    mark = next(each for each in svg.iter("path") if each.findtext("title") == "</title>")
    x, y = map(float, re.match(r"M(\S+) ([\d.]+)", mark.get("d")).groups())
    assert x == float(texts["100"].get("x"))
    assert y == pytest.approx(float(texts["3"].get("y")) - 3.85, abs=0.11)
    assert "<b>&" in texts


def test_compiled_templates_are_used_unless_the_source_has_changed(tmp_path, monkeypatch):
    precompile(tmp_path)
    environment = new_environment(tmp_path)
    monkeypatch.setattr(environment, "compile", lambda *_, **__: pytest.fail("it compiled"))
    for template in filter(lambda path: path.is_file(), TEMPLATES.iterdir()):
        environment.get_template(template.name)
    environment = new_environment(tmp_path)
    monkeypatch.setattr(environment.loader, "load_func", lambda name: "edited")
    assert environment.get_template("page.js").render() == "edited"
