"""From a campaign or a table to a result, its text and its figure."""
