"""Logic analysers' and oscilloscopes' files, each read as a stream into one `Capture`."""
