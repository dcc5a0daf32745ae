"""Mend a dictionary or a model by example: `kyusu train --adapt`."""
