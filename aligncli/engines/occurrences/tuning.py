"""The constants that choose between a scan and an FM-index. They change speed, not hits."""

LETTERS_PER_PLACE = 2000  # scanned in the time of verifying one place that the index gives
FEWEST_PLACES = 16  # that the index may give for a pattern, however small the subject
SCANS_PER_INDEX = 1000  # of a subject, in the time of indexing it
INDEXED_LETTERS = range(100_000, 64_000_000)  # worth the set-up, and modest in memory
BITS_PER_LETTER = {"dna": 2, "protein": 2.7}
