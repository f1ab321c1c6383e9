"""Models that say more of a residue than its letter does, from the residues around it."""
