"""The ways to edit and try a model beside the canvas: counters, transitions, text and the simulator."""
