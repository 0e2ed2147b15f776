import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QTabWidget, QWidget

from pseudo_language import bypasses
from rotabend.gui.rig_form import RigForm
from rotabend.rig.file import save_rig
from rotabend.rig.settings import Rig, parse_rig

MEASURED = parse_rig({"loading": {"arm_mm": 150.5, "plates_kg": [2.5, 1.125]}}, "test")
ARM = ("loading", "arm_mm")


@pytest.fixture
def open_form(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    return lambda rig: RigForm(rig, parent)


def saved(form):
    rigs = []
    form.saved.connect(rigs.append)
    form.save.click()
    return rigs[0] if rigs else None


def test_a_decimal_comma_changes_no_setting(open_form, pseudo):
    form = open_form(MEASURED)
    assert form.fields[ARM].text() == "150,5"
    assert form.fields["loading", "plates_kg"].text() == "2,5; 1,125"
    assert saved(form) == MEASURED


def test_a_point_groups_thousands_only_where_the_setting_can_be_so_large(open_form, pseudo):
    form = open_form(MEASURED)
    form.fields["motor", "rated_rpm"].setText("1.725")
    form.fields["shaft", "step_kf"].setText("1.725")
    rig = saved(form)
    assert (rig.motor.rated_rpm, rig.shaft.step_kf) == (1725, 1.725)


@pytest.mark.parametrize("rig", [None, Rig()])
def test_an_assumed_arm_must_be_typed_and_then_counts_as_measured(open_form, rig):
    form = open_form(rig)
    assert ("loading", "arm_measured") not in form.fields
    assert saved(form) is None
    form.fields[ARM].setText("164.4")
    assert not saved(form).arm_is_assumed


def test_only_a_measured_arm_is_loaded_from_a_file(open_form, tmp_path):
    form, path = open_form(MEASURED), tmp_path / "rig.toml"
    save_rig(Rig(), path)
    form._load(path)
    assert (form.fields[ARM].text(), bool(form.error.text())) == ("150.5", True)
    path.write_text("[loading]\narm_mm = 164.4")
    form._load(path)
    assert (form.fields[ARM].text(), form.error.text()) == ("164.4", "")


def test_no_english_is_shown(open_form, pseudo):
    form = open_form(None)
    tabs = form.findChild(QTabWidget)
    texts = [form.windowTitle(), *map(tabs.tabText, range(tabs.count()))]
    texts += [
        each.text() for kind in (QLabel, QAbstractButton, QLineEdit) for each in form.findChildren(kind)
    ]
    texts += [line.placeholderText() for line in form.findChildren(QLineEdit)]
    texts += [box.itemText(at) for box in form.findChildren(QComboBox) for at in range(box.count())]
    assert bypasses(" ".join(texts), "NTC", "8.8") == []


@pytest.mark.parametrize(
    ("section", "key", "typed"),
    [
        (*ARM, ""),
        (*ARM, "?"),
        (*ARM, "0,5"),
        ("loading", "max_kg", "0"),
        ("loading", "plates_kg", "1; 0"),
        ("loading", "plates_kg", "1; " * 61),
        ("sensors", "marks_per_turn", "1,5"),
        ("bolts", "pitch_mm", "5,5"),
    ],
)
def test_a_bad_value_is_refused_in_the_readers_language(open_form, pseudo, section, key, typed):
    form = open_form(MEASURED)
    form.fields[section, key].setText(typed)
    assert saved(form) is None
    assert "▸" in form.error.text()
    assert bypasses(form.error.text(), "7.5") == []
