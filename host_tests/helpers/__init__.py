"""What the tiers share. No tests."""
