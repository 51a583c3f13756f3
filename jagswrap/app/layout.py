"""The parts of the page that are there from the start, and the panel of each variable."""

from htmltools import HTMLDependency, Tag, TagChild, tags
from shiny import module, ui

from jagswrap.app import views
from jagswrap.app.questions import FIGURES, KIND_OF, QUESTIONS, READING, TARGETS
from jagswrap.app.replies import Opened
from jagswrap.core.analysis import Question
from jagswrap.inputs.tables.layout.sheets import MOST_DOCUMENT_MEGABYTES, MOST_MEGABYTES

# A browser cuts longer text short, and what is left is still too long, so the reader refuses it.
_LONGEST_PASTE = MOST_MEGABYTES * 1_000_000 + 1
_ASKING, _FITTING = "3. Say what the table does not", "4. Fit"
# These need scripts within the page, which its security policy forbids.
_UNUSED = ("bootstrap-datepicker", "shiny-busy-indicators")
DOWNLOADS = {
    "report.html": "Report",
    "parameters.docx": "Table for Word",
    "study.zip": "Study file with its tables",
}


def _button(name: str, label: str, is_main: bool = False) -> Tag:
    style = "btn-primary" if is_main else "btn-outline-secondary"
    return ui.input_action_button(name, label, class_=style)


def _text(name: str, label: str, value: str = "", **attributes: str) -> Tag:
    resolved = module.resolve_id(name)
    field = tags.input(
        {**attributes},
        id=resolved,
        type="text",
        value=value,
        maxlength=views.LONGEST_TEXT,
        autocomplete="off",
        class_="shiny-input-text form-control",
    )
    return tags.div(tags.label(label, for_=resolved), field, class_="shiny-input-container")


def _work(name: str) -> Tag:
    return views.work(module.resolve_id(name), _button(f"{name}_cancel", "Cancel"))


def _sources() -> Tag:
    paste = ui.input_text_area("pasted", "Or paste a table", rows=3, update_on="blur", width="100%")
    paste.children[1].attrs["maxlength"] = _LONGEST_PASTE  # type: ignore[union-attr]
    directions = {"": "Detect it", "down": "Down the rows", "across": "Across the columns"}
    return tags.section(
        tags.h2("1. Give a table"),
        tags.div(
            tags.div(
                ui.input_file("file", "Drop in a report, or choose one", width="100%"),
                tags.p("PDF, Word, Excel, CSV or a saved web page", class_="help"),
                ui.output_ui("file_fault"),
                class_="drop",
                data_most_bytes=MOST_DOCUMENT_MEGABYTES * 1_000_000,
            ),
            tags.div(paste, _button("read_pasted", "Read it"), ui.output_ui("pasted_fault")),
            tags.div(
                _button("type", "Type a table"),
                _button("example", "Start from the Eswatini example"),
                class_="stack",
            ),
            class_="three",
        ),
        tags.details(
            tags.summary("Options for reading"),
            tags.div(
                _text("page", READING["page"], placeholder="all, or such as 12-14"),
                _text("sheet", READING["sheet"], placeholder="detect it"),
                _text("encoding", READING["encoding"], placeholder="detect it"),
                ui.input_select("layout", f"{READING['layout']} of the categories", directions),
                ui.input_checkbox("denominators", "Denominators: 8/80 means 80 people"),
                _button("read_again", "Read again"),
                class_="fields",
            ),
        ),
        _work("reading"),
    )


def _study() -> Tag:
    return tags.section(
        tags.h2("5. Download"),
        tags.p("To add a further variable, go back to ", tags.a("step 2", href="#pick"), "."),
        ui.output_ui("included"),
        tags.div(
            _text("title", "Title of the study"),
            _text("source", "Citation for the survey"),
            ui.input_select("target", "Transmission model", TARGETS),
            _button("make", "Make the report", is_main=True),
            class_="fields",
        ),
        _work("making"),
        ui.output_ui("made"),
    )


def page() -> Tag:
    return ui.page_fluid(
        *(HTMLDependency(name, "999") for name in _UNUSED),  # an empty one replaces Shiny's
        ui.head_content(
            tags.link(rel="stylesheet", href="page.css"),
            tags.link(rel="icon", href="data:,"),
            tags.script(src="page.js", defer=True),
        ),
        tags.main(
            tags.h1("jagswrap"),
            tags.p(
                "From a survey's printed table to inputs for an HIV or STI transmission model. "
                "Nothing leaves this computer, and nothing is kept once you close this tab."
            ),
            ui.output_ui("refusal"),
            _sources(),
            tags.section(
                tags.h2("2. Pick a variable, and check it"), ui.output_ui("choice"), id="pick"
            ),
            ui.navset_tab(id="variables"),
            tags.div(*map(tags.h2, (_ASKING, _FITTING)), class_="to-come"),
            _study(),
        ),
        title="jagswrap",
        lang="en",
    )


def choice(labels: list[str]) -> Tag:
    choices = {str(at): label for at, label in enumerate(labels)}
    return tags.div(
        ui.input_select("entry", "Variable", choices, width="44rem"),
        _button("open", "Open it", is_main=True),
        class_="fields",
    )


def downloads() -> Tag:
    buttons = (
        ui.download_button(name.partition(".")[0], label, class_="btn-primary")
        for name, label in DOWNLOADS.items()
    )
    return tags.div(*buttons, class_="fields")


def _question(key: str, question: Question, value: str) -> Tag:
    about = module.resolve_id(f"{key}_help")
    if question.choices:
        choices = ({"": "Choose one"} if key == "kind" else {}) | dict(question.choices)
        selected = value or next(iter(choices))
        field = ui.input_select(key, question.text, choices, selected=selected, width="100%")
        field.children[1].children[0].attrs["aria-describedby"] = about  # type: ignore[union-attr]
    else:
        field = _text(key, question.text, value, aria_describedby=about)
    return tags.div(
        tags.div(tags.h4(question.name), field, ui.output_ui(f"{key}_fault")),
        tags.p(
            tags.strong(f"Default: {question.default}. "), question.why, id=about, class_="help"
        ),
        class_="question",
        data_kind=KIND_OF.get(key),
        data_key=key,
    )


def _original(opened: Opened) -> TagChild:
    if opened.pages:
        label = f"Page of the PDF, from 1 to {opened.pages}"
        number = ui.input_numeric("shown_page", label, opened.page, min=1, max=opened.pages)
        return tags.div(number, views.scrolling(ui.output_ui("page_picture"), "The PDF's page"))
    return views.source_table(opened.cells) if opened.cells else None


@module.ui
def variable_label() -> Tag:
    return ui.output_text("label", inline=True)


@module.ui
def variable_panel(opened: Opened) -> Tag:
    form = opened.form
    return tags.div(
        tags.div(
            tags.div(
                _text("variable", "What was measured", form.variable),
                tags.p(
                    "Compare each figure with the source, and correct any that is wrong. Give "
                    "people or percent, and the 95% limits of the percent if they are printed. You "
                    "can paste cells from a spreadsheet.",
                    class_="help",
                ),
                views.grid(module.resolve_id("rows"), form.rows),
                ui.output_ui("grid_fault"),
                tags.div(
                    *(_text(key, name, form.values.get(key, "")) for key, name in FIGURES.items()),
                    class_="figures",
                ),
                ui.output_ui("figures_fault"),
                ui.output_ui("checked"),
                views.messages(opened.messages, "How the source was read"),
            ),
            _original(opened),
            class_="side-by-side",
        ),
        tags.h2(_ASKING),
        *(_question(key, one, form.values.get(key, "")) for key, one in QUESTIONS.items()),
        tags.h2(_FITTING),
        tags.div(
            _button("fit", "Fit", is_main=True),
            _button("remove", "Remove this variable"),
            class_="fields",
        ),
        _work("fitting"),
        ui.output_ui("answer", aria_live="polite"),
        class_="variable",
    )
