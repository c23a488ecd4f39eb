"""Finding certificates. Nothing here has to be right: the checker accepts each before anyone sees it.

`exclusion` shows that something is never reached, on a large net with `nets`; `families` that it is.
"""
