"""The respondents: their ids, weights, groups and traits, and who is selected."""
