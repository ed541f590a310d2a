"""Regular sequences: series whose words are integers."""
