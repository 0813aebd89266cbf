"""One file for each thing that the bench proves."""
