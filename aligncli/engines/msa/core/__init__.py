"""Large families: an accurate alignment of a diverse core, to which the rest is added."""
