"""Python's regular expressions. We find the structure of a pattern, and `re` says what each leaf matches."""
