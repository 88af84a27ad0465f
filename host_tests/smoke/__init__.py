"""A short run for many firmware images: see docs/firmwares.md."""
