"""Pico W tier: real firmware and its real lwIP, behind a mock access point."""
