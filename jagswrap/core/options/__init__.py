"""Every option's type, default and help, stated once.

The Python signatures, their docstrings and the command line are all made from these classes. They
load no numerical library, so `{option.help}` is quick.
"""
