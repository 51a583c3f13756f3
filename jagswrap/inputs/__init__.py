"""Files as people save them, turned into checked tables, records and time spans."""
