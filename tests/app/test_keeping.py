"""A study's folder: edits to its file, what it may come from, and running it while unfinished."""

import shutil
import tomllib
import zipfile

import pytest

import jagswrap
from jagswrap.app import editing
from jagswrap.app.archives import open_study
from jagswrap.app.checking import check_step, held_back
from jagswrap.app.desk import order_for
from jagswrap.app.fields import fields_of, parsed
from jagswrap.app.kept import Kept
from jagswrap.app.messages import PageVoice
from jagswrap.app.notes import SourceNotes
from jagswrap.app.running import Effort, run
from jagswrap.app.sources import list_variables
from jagswrap.app.study_text import StudyText, Written
from jagswrap.core.analysis import analyses, on_page
from jagswrap.core.messages import message
from jagswrap.studies.file.keys import keys_of

ODD = """\
title = "T"  # kept

# About a
[proportion.a]
value = { 2011 = "1 of 9", 2014 = "2 of 9" }
among = \"\"\"
[not.a.heading]
# nor a comment\"\"\"

[assumed.b]
range = [
  1, 2]
heading = "H"

[proportion."c d"]
value = ["1 of 4", "2 of 4"]
year = [2011, 2014]

[mean.e]
n = 9
[mean.e.value]
x = "1 (SD 1)"
"""


def kept_with(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "study.toml").write_text(text, "utf-8")
    return Kept(folder)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_an_edit_changes_only_its_own_key():
    text = StudyText(ODD)
    assert str(text) == ODD
    text.set("b", "heading", odd := 'a "b"\n[mean.f]')
    assert tomllib.loads(str(text))["assumed"]["b"]["heading"] == odd
    text.set("b", "heading", "H")
    assert str(text) == ODD
    with pytest.raises(jagswrap.InputError):
        text.set("e", "n", 10)  # it has two headings


def test_removing_and_restoring_a_step_leaves_the_file_as_it_was(tmp_path):
    editing.remove(kept_with(tmp_path, ODD), "a")
    kept = Kept(tmp_path)
    assert "About a" not in str(kept.text)
    editing.restore(kept, "a")
    assert str(kept.text) == ODD


def test_a_heading_stays_over_the_steps_below_a_removed_one(tmp_path):
    editing.remove(kept_with(tmp_path, ODD), "b")
    assert Kept(tmp_path).steps["c d"].values["heading"] == "H"


@pytest.mark.parametrize("words", ["", "Value", "Table", "Parameters", "Draw", "2011", "日本"])
def test_any_label_gives_a_name_that_a_study_takes(words, tmp_path):
    kept = Kept(tmp_path)
    name = editing.add_step(kept, "proportion", words)
    editing.set_field(kept, name, "value", "1 of 4")
    kept.save()
    assert [row.step for row in run(order_for(Kept(tmp_path), Effort.REFRESH)).rows] == [name]


def test_answers_come_back_with_the_kind_or_the_model_that_takes_them(tmp_path):
    text = '[duration.a]\nleft = "3 of 20"\n[parameters]\ntarget = "stisim"\nmortality = "1%"\n'
    kept = kept_with(tmp_path, text)
    editing.set_kind(kept, "a", "partners")
    editing.set_field(kept, "parameters", "target", "")
    kept.save()
    assert tomllib.loads(str(kept.text)) == {"partners": {"a": {}}}
    editing.set_kind(kept := Kept(tmp_path), "a", "duration")
    editing.set_field(kept, "parameters", "target", "stisim")
    assert tomllib.loads(str(kept.text)) == tomllib.loads(text)


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ("n\n0-2,20\n3-5,100\n6-10,60\n11+,20\nTotal,240", "n,,240"),
        ("n,%\n0-2,20,10.0\n3-5,100,50.0\n6-10,60,35.0\n11+,20,10.0", "6–10,60,35"),
    ],
)
def test_a_grid_keeps_the_figure_that_contradicts_its_counts(rows, cells, write):
    source = write("a.csv", f"Years selling sex,{rows}")
    [entry] = list_variables(source, SourceNotes("", "")).entries
    assert cells in entry.form.as_csv()
    checked = check_step(Written("duration", "a", {}), entry.form)
    assert checked.cautions or checked.fault.row == 4


def test_each_field_gives_back_the_value_that_it_shows(root):
    for text in (ODD, (root / "data/examples/eswatini.toml").read_text("utf-8")):
        for step in StudyText(text).steps.values():
            for field in fields_of(step, False, []):
                if (value := step.values.get(field.key)) is not None:
                    again = parsed(step, field.key, field.value)
                    assert again in (value, str(value).strip()), (step.name, field.key)


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("design_effect", "1,5", 1.5),
        ("design_effect", "1,500", "1,500"),
        ("iterations", "1,500", 1500),
        ("eligible", "No.", None),
        ("eligible", "no, only current", None),
        ("eligible", "no more than 12 months", "no more than 12 months"),
        ("stopped", "none", None),
    ],
)
def test_what_a_field_understands(key, typed, value):
    assert parsed(Written("duration", "a", {}), key, typed) == value


def test_every_question_is_about_an_option():
    for kind, page in on_page().items():
        assert page.questions.keys() <= keys_of(analyses()[kind].options).keys()


@pytest.mark.wording
def test_a_message_names_only_the_fields_that_the_page_has():
    said = message("tables.page-without-pdf", source="a.txt")
    assert PageVoice(["page"]).say(said) == "“Pages” is for a PDF, and a.txt is none."


def test_a_zip_may_have_its_study_in_a_folder_and_writes_nothing_outside(tmp_path):
    files = {
        "paper/code/main.toml": '[duration.a]\ntable = "../data/years.csv"\n',
        "paper/data/years.csv": "years,n\n0-2,9\n3+,4\n",
        "__MACOSX/paper/code/._main.toml": "",
        "../outside.txt": "",
    }
    open_study(zipped(tmp_path / "a.zip", files), "a.zip", tmp_path / "in/study-1")
    kept = Kept(tmp_path / "in/study-1")
    assert kept.inputs() == ["data/years.csv", "study.toml"]
    assert kept.steps["a"].values == {"table": "data/years.csv"}
    assert not list(tmp_path.rglob("outside.txt"))


@pytest.mark.parametrize(
    ("files", "id"),
    [
        ({"a.toml": "", "b.toml": ""}, "app.which-study"),
        ({"pyproject.toml": "[project]"}, "app.no-study"),
        ({"study.toml": "", **dict.fromkeys(map(str, range(2000)), "")}, "app.archive-too-large"),
    ],
)
def test_a_zip_that_is_refused_leaves_no_folder(files, id, tmp_path):
    with pytest.raises(jagswrap.InputError) as refused:
        open_study(zipped(tmp_path / "a.zip", files), "a.zip", tmp_path / "study-1")
    assert refused.value.message.id == id and not (tmp_path / "study-1").exists()


def test_a_file_outside_the_folder_is_never_read(tmp_path, write):
    private = write("private.csv", "years,n\n0-2,9\n3+,4\n")
    for path in (private.as_posix(), "../private.csv", "..\\private.csv"):
        kept = kept_with(tmp_path / "study-1", f"[duration.a]\ntable = '{path}'\n")
        assert held_back(kept, kept.steps["a"]).field == "table"


def test_an_unfinished_study_gives_the_rows_that_it_can(tmp_path, root):
    text = """
        assumed.good.value = "4 months"
        assumed.bad.range = "some"
        derived.waiting.formula = "bad * 2"
        derived.double.formula = "good * 2"
        duration.slow.table = "years.csv"
        derived.of_slow.formula = "slow.duration * 2"
        mean.misspelt = { value = "2 (SE 1)", sorce = "Us" }
        parameters = { target = "compartments", group_share = "2%" }
    """
    shutil.copy(root / "data/examples/years.csv", tmp_path)
    found = run(order_for(kept_with(tmp_path, text), Effort.REFRESH))
    assert {row.step: row.estimate for row in found.rows} == {"good": "0.33333", "double": "0.667"}
    assert found.unfitted == ["slow"]
    assert {name: (fault.field, fault.is_to_do) for name, fault in found.faults.items()} == {
        "bad": ("range", False),
        "waiting": ("formula", True),
        "of_slow": ("formula", True),
        "misspelt": (None, False),
        "parameters": ("group_share", True),
    }


@pytest.mark.parametrize("name", ["d4b3173", "notes-1"])
def test_what_an_earlier_page_gave_opens_with_its_grid(name, root, tmp_path):
    open_study(root / f"tests/saved/page-{name}.zip", "study.zip", tmp_path / "study-1")
    kept = Kept(tmp_path / "study-1")
    step = kept.steps["years-selling-sex"]
    assert kept.form_of(step).rows[0][:2] == ("0–2", "115") and not held_back(kept, step)
    assert bool(kept.notes_on(step.name).cells) == (name == "notes-1")
