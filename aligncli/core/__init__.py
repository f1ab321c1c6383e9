"""What every layer shares: records, alphabets, views, alignments, trees, options and errors."""
