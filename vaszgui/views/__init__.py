"""The panels around the canvas, a folder for each."""
