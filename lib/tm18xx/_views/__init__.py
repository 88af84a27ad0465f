"""Views: some of a strip's outputs, seen as pixels of their own. Each loads when it is named."""
