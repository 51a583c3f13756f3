"""The steps that a DHS recode can support, for the draft of a study."""

from collections.abc import Collection, Iterator

from jagswrap.inputs.records import dhs

type Keys = dict[str, object]
type Step = tuple[str, str, Keys]  # its kind, its name and its keys

_AGES = "age <= 49"
_WORDS = {"condom": "Condom use", "acts": "Sex acts", "age_gap": "Age gap"}
# Each kind of partner: its words, and the condition on the latest partner's code
_KINDS = {
    "main": ("a spouse or live-in partner", "in (1, 7)"),
    "other": ("no spouse or live-in partner", "not in (1, 7)"),
}


class Recode:
    def __init__(self, columns: Collection[str], path: str) -> None:
        """`columns` are those that have answers."""
        self.path, self._columns = path, {name.lower(): name for name in columns}
        self.is_mens = f"m{dhs.AGE}" in self._columns
        self.who = "men" if self.is_mens else "women"

    def column(self, name: str) -> str | None:
        """A woman's variable under its name in this file, if it has answers."""
        return self._columns.get("m" * self.is_mens + name)

    def keys(self, column: str, label: str, where: str = _AGES, among: str = "") -> Keys:
        keys: Keys = {"label": label, "table": self.path, "preset": "dhs"}
        keys |= {"column": self.column(column), "where": where}
        return keys | {"among": among or f"{self.who} aged 15 to 49"}

    def steps(self) -> Iterator[Step]:
        parts = {
            "Partners": self._partners(),
            "Condom use at last sex": self._by_kind("proportion", "condom", dhs.CONDOM),
            "Sex acts with the latest partner": self._by_kind("mean", "acts", dhs.ACTS),
            "Years by which the man is older": self._by_kind("mean", "age_gap", dhs.PARTNER_AGE),
            "Paid sex and first sex": self._others(),
        }
        for heading, steps in parts.items():
            for at, (kind, name, keys) in enumerate(steps):
                yield kind, name, keys if at else {"heading": heading} | keys

    def _partners(self) -> Iterator[Step]:
        if not self.column(dhs.PARTNERS_IN_YEAR):
            return
        two = self.keys(dhs.PARTNERS_IN_YEAR, "Two or more partners in the year")
        yield "proportion", "two_or_more", two | {"yes": ">= 2"}
        yield "mean", "partners", self.keys(dhs.PARTNERS_IN_YEAR, "Partners in the year")
        if self.column(dhs.OTHER_PARTNERS):
            others = self.keys(dhs.OTHER_PARTNERS, "Partners in the year, spouses aside")
            yield "mean", "partners_other", others
        if all(map(self.column, dhs.TIMES)):
            files = {"records": self.path, "respondents": self.path, "preset": "dhs"}
            yield "survival", "partnerships", files | {"where": _AGES, "hiatus": "3 months"}

    def _by_kind(self, kind: str, stem: str, column: str) -> Iterator[Step]:
        codes = self.column(dhs.KINDS[0])
        if not (self.column(column) and codes):
            return
        for name, (words, condition) in _KINDS.items():
            where = f"{_AGES} and not missing({codes}) and {codes} {condition}"
            among = f"{self.who} aged 15 to 49 whose latest partner was {words}"
            label = f"{_WORDS[stem]}, {name} partner"
            keys = self.keys(column, label, where, among)
            if column == dhs.ACTS:
                keys["unit"] = "per year"
            elif column == dhs.PARTNER_AGE:
                ages = [self.column(dhs.AGE), self.column(column)]
                man, woman = ages if self.is_mens else ages[::-1]
                keys |= {"column": man, "minus": woman, "unit": "years"}
            yield kind, f"{stem}_{name}", keys

    def _others(self) -> Iterator[Step]:
        if self.column(dhs.PAID):  # only men who had ever had sex were asked
            yield (
                "proportion",
                "paid",
                self.keys(dhs.PAID, "Paid for sex in the year") | {"blank": "no"},
            )
        if self.column(dhs.DEBUT):  # among younger people, only the early starters have an age
            among = f"{self.who} aged 25 to 49 who had had sex"
            keys = self.keys(dhs.DEBUT, "Age at first sex", f"age >= 25 and {_AGES}", among)
            yield "mean", "first_sex", keys | {"unit": "years"}


def for_stisim(names: Collection[str]) -> list[str]:
    """The keys of [parameters] that these steps can supply."""
    lines = {
        "condom_main": 'condom_data = { stable = "condom_main", casual = "condom_other" }',
        "acts_main": 'acts = "acts_main"',
        "age_gap_main": 'age_diff_pars = "age_gap_main"',
        "paid": 'client_shares = "paid"',
    }
    return [line for name, line in lines.items() if name in names]
