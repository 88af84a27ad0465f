"""The manual, and each way to install."""
