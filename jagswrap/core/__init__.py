"""What every part shares: options, messages, findings and the list of analyses."""
