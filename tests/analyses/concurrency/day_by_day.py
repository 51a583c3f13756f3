"""The paper's daily rule as a plain loop, for one person at a time."""


def history(rates, active, random, settled_day):
    """(first, last, kind) in days before the interview, for the three latest partners."""
    gain = (rates.gain_0, rates.gain_1, rates.gain_2, 0)
    lose = (rates.lose_spousal, rates.lose_nonspousal)
    current, ended, opened, day = [], [], None, 0
    while opened is None or day < opened + active:
        day += 1
        gains = random.random() < gain[len(current)]
        for partner in current[:]:
            if random.random() < lose[partner[1]]:
                current.remove(partner)
                ended.append((*partner, day))
        if gains:
            current.append((day, int(random.random() >= rates.spousal)))
            if opened is None and day > settled_day:
                opened = day
    spells = ended + [(*partner, day) for partner in current]
    seen = [(day - stop, day - start, kind) for start, kind, stop in spells if start >= opened]
    return [(first, last, kind) for last, first, kind in sorted(seen)[:3]]
