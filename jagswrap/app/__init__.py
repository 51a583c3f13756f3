"""The local web page. It builds a study and calls the public functions, and computes nothing."""
