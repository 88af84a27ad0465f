"""Logic analysers' files, each read as a stream into one `Capture`."""
