"""Duration and partner models for published tables: table to jobs to estimates."""
