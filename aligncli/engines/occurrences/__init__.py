"""Every place where a whole pattern occurs within k edits."""
