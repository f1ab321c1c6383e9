"""Genes in a genome: their exons, their pieces, and whether they are intact."""
