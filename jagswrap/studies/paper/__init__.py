"""The files that go with a paper: its table, its references and the record of its study."""
