"""Trees and their graphs: what is on show, where it goes, and its shapes."""
