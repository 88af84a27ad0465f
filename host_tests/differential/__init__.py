"""The same calls put to the stand-ins and to real firmware, whose answers are kept here."""
