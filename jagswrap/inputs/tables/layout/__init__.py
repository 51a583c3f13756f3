"""Find a sheet's panels, headings, variables and groups."""
