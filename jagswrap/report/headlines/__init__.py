"""The two or three sentences that come first: the number to use, and its largest doubt."""
