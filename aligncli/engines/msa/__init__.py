"""Multiple alignment: guide trees, three methods, and scoring the result."""
