"""Commands that are run one after another lose none of each other's work."""

import hashlib

import pytest
from messages import ids, said

import jagswrap

QUICK = ("--iterations", 200, "--no-report")


@pytest.fixture
def partners(command):
    command("examples")

    def partners(variable, *more):
        fit = ("--variable", variable, "--duration", "4 months", *QUICK)
        return command("partners", "report.pdf", *fit, *more)

    return partners


def test_an_earlier_result_of_another_variable_is_moved_aside(partners, tmp_path):
    partners("new")
    done = partners("regular")
    (moved,) = (one for one in done.said if one.id == "storage.moved-aside")
    assert moved.text() in " ".join(done.stderr.split())
    assert moved.id not in ids(partners("regular", "--seed", 2))
    kept = {
        path.name: jagswrap.load(path).to_dict()["tables"][0]["variable"].split()[0]
        for path in (tmp_path / "results").iterdir()
    }
    assert kept.pop("partners-report") == "Regular" and list(kept.values()) == ["New"]


def test_an_option_given_twice_and_the_record_of_the_call(partners, tmp_path):
    done = partners("new", "--duration", "2 days", "--out", "new")
    twice = said(done, "cli.repeated-flag")
    assert (twice.name, list(twice.given)) == ("duration", ["4 months", "2 days"])
    assert all(one.text() in " ".join(done.stdout.split()) for one in done.said if one.is_caution)
    settings = jagswrap.load("new").settings
    assert settings["call"].startswith("jagswrap partners report.pdf --variable new")
    sha256 = hashlib.sha256((tmp_path / "report.pdf").read_bytes()).hexdigest()
    assert settings["inputs"] == {"report.pdf": sha256}


def test_parameters_takes_several_partners_with_their_notes(partners, command):
    for name in ("new", "regular"):
        partners(name, "--out", name)
    done = command(
        *("parameters", "--for", "compartments", "--json", "--out", "given"),
        *("--partners", "new", "--partners", "steady=regular"),
    )
    for label, folder in {"new": "new", "steady": "regular"}.items():
        rate = jagswrap.load(folder).summary().query("case == 'adjusted' and quantity == 'rate'")
        ours = done.rows["compartments", f"{label}.partner_change_rate"]["estimate"]
        assert ours == pytest.approx(12 * rate["estimate"].item())
    _, steady = (one for one in done.said if one.id == "fitting.variable")
    assert steady.values["name"].startswith("Regular")
    assert steady.about == ("steady",) and steady.text() in done.json["notes"]
    changes = jagswrap.load("given").tables["sensitivities"].query("input == 'new'")["change"]
    recall = 30 / 365.25 * 12
    assert changes.iloc[2] == pytest.approx((recall + 4) / (recall + 8) - 1, rel=0.01)
