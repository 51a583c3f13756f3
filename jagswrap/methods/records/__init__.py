"""What the analyses of individual records share."""
