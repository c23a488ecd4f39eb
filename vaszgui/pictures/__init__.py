"""Models, trees, runs and plots as shapes, and the back ends that draw them. No widgets."""
