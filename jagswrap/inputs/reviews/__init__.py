"""A review's sheet of many surveys, for pooling."""
