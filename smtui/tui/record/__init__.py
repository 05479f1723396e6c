"""One record, full screen, and the MODIFY panel."""
