"""A device's replies in a small file: recorded for a bug report, and played back as a test."""
